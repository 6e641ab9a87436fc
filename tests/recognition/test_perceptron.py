import numpy as np

from moa_ossl.recognition.fitting.perceptron import Perceptron, _forward


def test_it_learns_what_needs_both_its_inputs_and_takes_a_choice_of_labels():
    rng = np.random.default_rng(0)
    inputs, context = rng.normal(size=(2, 500, 2)).astype(np.float32)
    labels = ((inputs[:, 0] > 0) ^ (context[:, 1] > 0)).astype(int)
    possible = np.eye(3, dtype=bool)[labels]
    possible[::2, 2] = True  # A third class that is never the only choice.
    network = Perceptron(rng, (2, 16, 16, 16, 16, 3), 2)
    for _ in range(300):
        network.step(inputs, (context, 0 * context), possible, 0.01)
    joined = _forward(network.layers[:3], inputs)[-1] + context @ network.context
    found = _forward(network.layers[3:], np.maximum(joined, 0))[-1].argmax(axis=1)
    assert (found == labels).mean() > 0.95

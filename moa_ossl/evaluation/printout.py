"""What an evaluation says when it is printed."""

from collections.abc import Mapping
from typing import Any

from moa_ossl.evaluation.provenance import SIMULATED, summary
from moa_ossl.evaluation.run import STAGES
from moa_ossl.grids import Document, Grid

Content = Mapping[str, Any]
"""From `Evaluation.to_dict`."""


def document(content: Content) -> Document:
    record = content["provenance"]
    body: Document = [
        _users(content),
        _activities(content),
        *_confusion(content),
        _overall(content),
        *_by_second(content),
        *_cautions(content),
        summary(record),
    ]
    banner = [SIMULATED] if record["data"]["simulated"] else []
    return [*banner, *body, *banner]


def title(content: Content) -> str:
    data, settings = content["dataset"], content["provenance"]["settings"]
    if "model" in settings:
        return f"{settings['model']}, as saved, on {data} data"
    how = "leaving one user out"
    if trained := settings.get("train_users"):
        how = f"trained on users {trained}, less any who is being tested"
    return f"The {content['method']} method on {data} data, {how}"


def _users(content: Content) -> Grid:
    rows = [
        [
            user,
            *(f"{result[s][k]:.2f}" for k in ("accuracy", "strict_accuracy") for s in STAGES),
            *(str(result[count]) for count in ("windows", "learned", "learned_wrong")),
        ]
        for user, result in content["users"].items()
    ]
    header = [
        "user",
        *(f"{measure}\n{stage}" for measure in ("accuracy", "strict") for stage in STAGES),
        *("windows\ntested", "windows\nlearned", "learned\nwrongly"),
    ]
    return Grid("Each user (accuracies in %)", header, rows)


def _activities(content: Content) -> Grid:
    columns = [(measure, stage) for measure in ("recall", "precision") for stage in STAGES]
    rows = [
        [
            name,
            str(sum(answers.values())),
            *(
                f"{content[stage][measure][name]:.1f}" if name in content[stage][measure] else "-"
                for measure, stage in columns
            ),
        ]
        for name, answers in content["adapted"]["confusion"].items()
    ]
    return Grid("Each activity (%)", ["activity", "windows", *map("\n".join, columns)], rows)


def _confusion(content: Content) -> Document:
    confusion = content["adapted"]["confusion"]
    answers = dict(enumerate(dict.fromkeys([*confusion, *next(iter(confusion.values()))]), 1))
    rows = []
    for number, (name, counts) in enumerate(confusion.items(), 1):
        shares = (100 * counts[answer] / sum(counts.values()) for answer in answers.values())
        rows.append([f"{number:2} {name}", *(f"{share:.0f}" if share else "." for share in shares)])
    heading = "Confusion while adapting: what each activity was taken for (% of its windows)"
    others = [f"{number} is {name}" for number, name in answers.items() if name not in confusion]
    legend = [f"Column {', '.join(others)}."] if others else []
    return [Grid(heading, ["", *map(str, answers)], rows), *legend]


def _overall(content: Content) -> Grid:
    columns = {
        "accuracy": f"accuracy\n({content['provenance']['settings']['scoring']})",
        "strict_accuracy": "strict\naccuracy",
        "balanced_accuracy": "balanced\naccuracy",
        "macro_f1": "macro-F1",
        "kappa": "kappa",
    }
    rows = [[stage, *(f"{content[stage][key]:.2f}" for key in columns)] for stage in STAGES]
    gain = (f"{content['adapted'][key] - content['frozen'][key]:+.2f}" for key in columns)
    return Grid(f"{title(content)} (%)", ["", *columns.values()], [*rows, ["gain", *gain]])


def _by_second(content: Content) -> Document:
    if not (seconds := content.get("seconds")):
        return []
    columns = {
        "accuracy": "accuracy",
        "balanced_accuracy": "balanced\naccuracy",
        "macro_f1": "macro-F1",
        "kappa": "kappa",
    }
    names = {"frozen": "rows, frozen", "adapted": "rows, adapting", "timeline": "timeline"}
    rows = [[name, *(f"{seconds[key][c]:.2f}" for c in columns)] for key, name in names.items()]
    heading = f"Each of the {seconds['labelled']:,} labelled seconds, changes included (%)"
    return [Grid(heading, ["", *columns.values()], rows)]


def _cautions(content: Content) -> list[str]:
    said = []
    if missing := content["missing_activities"]:
        said.append(
            f"The model lacks these activities, which count as wrong: {', '.join(missing)}."
        )
    if trained := content["trained_users"]:
        said.append(
            f"The model's training data or lessons hold {len(trained)} of these users, so the "
            "figures flatter it."
        )
    if "model" not in content["provenance"]["settings"]:
        said.append(
            "Training and test share this data's phones and placement. To see how a model does on "
            "others, score it there with --model."
        )
    return said

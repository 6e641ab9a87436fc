"""A stream is read as its owner means it, or is refused with the cell that is in doubt."""

import gzip
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from helpers import here
from hypothesis import given
from hypothesis import strategies as st

from moa_ossl import OsslError, OsslWarning
from moa_ossl.comparison.streams import read_instances

ROWS = [(1.5, 1200.25, "u"), (-2.25, 15.0, "v"), (0.75, 1_300_000.5, "u"), (4.0, 7.5, "v")] * 3
pytestmark = pytest.mark.filterwarnings("ignore::moa_ossl.OsslWarning")


def read(tmp_path, text, name="a.csv", **options):
    (tmp_path / name).write_text(text)
    return read_instances(tmp_path / name, **options)


def as_rows(data):
    return [(*row[:-1], data.schema.classes[int(row[-1])]) for row in data.rows.tolist()]


@given(
    spelling=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", " ."]),
    thousands=st.booleans(),
    header=st.booleans(),
    row_names=st.booleans(),
    missing=st.sampled_from(["-", "#N/A", "NA", "?", "null"]),
    values=st.lists(st.integers(-(10**8), 10**8), min_size=12, max_size=30),
)
def test_numbers_stay_numbers_however_they_are_written(
    tmp_path_factory, spelling, thousands, header, row_names, missing, values
):
    separator, decimal = spelling
    marks = str.maketrans(",.", ".,") if decimal == "," else {}
    numbers = [value / 100 for value in values]
    cells = [f'"{n:,.2f}"' if thousands else f"{n:.2f}" for n in numbers]
    cells = [cell.translate(marks) for cell in cells]
    cells[3], numbers[3] = missing, np.nan
    rows = [[cell, "uv"[n % 2]] for n, cell in enumerate(cells)]
    if header:
        rows = [["x", "y"], *([f'"{n}"', *r] if row_names else r for n, r in enumerate(rows, 1))]
    data = read(tmp_path_factory.mktemp("t"), "".join(separator.join(r) + "\n" for r in rows))
    np.testing.assert_array_equal(data.rows, [[x, n % 2] for n, x in enumerate(numbers)])
    assert data.describe()["missing_cells"] == 1


@pytest.mark.parametrize("name", ["a.data", "a.dat", "a.txt", "a.csv.gz", "a.zip"])
def test_a_table_is_a_stream_under_any_of_its_usual_names(tmp_path, name):
    text, path = "".join(f"{a} {b} {c}\n" for a, b, c in ROWS).encode(), tmp_path / name
    if name.endswith(".zip"):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("inner/a.csv", text)
    else:
        path.write_bytes(gzip.compress(text) if name.endswith(".gz") else text)
    assert as_rows(read_instances(path)) == ROWS


def test_labels_come_from_a_file_beside_the_table_or_from_one_that_is_named(tmp_path):
    labels, table = "".join(f"{c}\n" for *_, c in ROWS), "".join(f"{a} {b}\n" for a, b, _ in ROWS)
    for name in ("a.labels", "other.txt"):
        (tmp_path / name).write_text(labels)
    assert as_rows(read(tmp_path, table, "a.data")) == ROWS
    assert as_rows(read(tmp_path, table, "b.data", labels=tmp_path / "other.txt")) == ROWS
    with pytest.raises(OsslError, match=r"a\.labels: has 12 labels, but .* has 13 rows"):
        read(tmp_path, table + "1 2\n", "a.data")


def test_the_command_takes_the_class_from_any_column_and_first_says_how_it_read(tmp_path):
    rows = "".join(f"{c},id{n},{a},{'?' if n == 5 else b},p\n" for n, (a, b, c) in enumerate(ROWS))
    (tmp_path / "a.csv").write_text("kind,id,a,b,c\n" + rows)
    options = ("--learner", "last-label", "--class-column", "1", "--ignore-columns", "id")
    said = " ".join(here("compare", "--data", tmp_path / "a.csv", *options).split())
    assert said.startswith(
        "Read 12 rows of a.csv. The class is the column 'kind', and its 2 values are u (6), v (6). "
        "Numeric attributes (2): a, b. Nominal attributes (1): c. Left out (1): id. "
        "Missing cells: 1."
    )


def test_a_class_has_one_spelling_and_na_is_no_class(tmp_path):
    data = read(tmp_path, "x,y\n" + "0.5,1\n0.6,1.0\n0.7,2\n0.8,NA\n" * 5)
    assert data.describe()["class_counts"] == {"1": 10, "2": 5}


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (['"1,234"', '"5,678"'] * 6, {}, "line 2: '1,234' in the column 'x' may mean 1234 or 1.2"),
        ([f"{n}.5 kg" for n in range(12)], {}, "line 2: '0.5 kg' is not a number"),
        ([f"{n}.5" for n in range(12)], {"class_column": "x"}, "looks like a measurement"),
        (["1"] * 12, {"class_column": "z"}, "has no column 'z'"),
        (["1"] * 12, {"class_column": "x", "ignore_columns": ["x"]}, "named by two options"),
    ],
)
def test_what_is_in_doubt_is_refused(tmp_path, cells, options, message):
    text = "x,y\n" + "".join(f"{cell},{'uv'[n % 2]}\n" for n, cell in enumerate(cells))
    with pytest.raises(OsslError, match=message):
        read(tmp_path, text, **options)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1.5,Dry,u\n2.5,dry,v\n", "'Dry' and 'dry' count as two values of 'sky'"),
        ("1.5,dry,u\n2.5,wet,u.\n", "'u' and 'u.' count as two values of 'y'"),
        ("1.5,dry,u\n2.5,wet,u\n", "every row has the same 'y'"),
        ("-,,-\n1.5,dry,u\n2.5,wet,v\n", "line 2: holds no value"),
    ],
)
def test_what_is_probably_a_slip_gets_a_warning(tmp_path, rows, message):
    with pytest.warns(OsslWarning, match=message):
        read(tmp_path, "x,sky,y\n" + rows * 4)


@pytest.mark.parametrize(
    "text",
    [
        'a,b,y\n6.250,"1,2",u\n7.125,3,v\n',
        "a;b;y\n5.25;10,100;u\n1.5;3;v\n",
        "a;y\n950;u\n75.616;v\n",
    ],
)
def test_a_number_that_may_be_a_thousand_times_larger_is_refused(tmp_path, text):
    with pytest.raises(OsslError, match="may mean"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "values", [[*(f"{20 + n / 10}" for n in range(40)), "err"], [f"{n}%" for n in range(40)]]
)
def test_a_measurement_with_a_slip_or_a_unit_is_no_class(tmp_path, values):
    with pytest.raises(OsslError, match="looks like a measurement"):
        read(tmp_path, "x,y\n" + "".join(f"1.5,{value}\n" for value in values * 3))


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("400.5,410.5,class\n" + "0.1,0.2,u\n0.3,0.4,v\n" * 9, {"u": 9, "v": 9}),
        ("x,y\n" + "0.1,none\n0.2,1\n0.3,2\n" * 9, {"1": 9, "2": 9, "none": 9}),
        ("high,more,u\nlow,2,v\nlow,more,v\nhigh,3,u\nlow,4,u\nhigh,4,v\n" * 3, {"u": 9, "v": 9}),
        ("activity,light,present\n" + "a,0.5,0\nb,0.7,1\na,0.1,1\n" * 9, {"0": 9, "1": 18}),
    ],
)
def test_every_row_and_class_is_counted(tmp_path, text, counts):
    assert read(tmp_path, text).describe()["class_counts"] == counts


def test_a_frame_is_read_as_its_file_would_be():
    frame = pd.DataFrame({"Unnamed: 0": range(0, 120, 2), "a": [1.5, 2.5, "-"] * 20})
    frame["b"], frame["code"] = ["0,5", "1,5"] * 30, [f"{n // 4}{'ab'[n % 2]}" for n in range(60)]
    about = read_instances(frame.assign(y=["u", "v", "v", "u"] * 15)).describe()
    assert (about["numeric"], about["nominal"]) == (["a", "b"], ["code"])
    assert (about["left_out"], about["missing_cells"]) == (["Unnamed: 0"], 20)
    frame.columns = pd.MultiIndex.from_product([["x"], frame.columns])
    assert read_instances(frame.iloc[:, 1:]).describe()["class"] == "('x', 'code')"


def test_a_column_that_gives_the_class_away_gets_a_warning(tmp_path):
    text = "x,code,y\n" + "0.5,1,u\n0.7,2,v\n" * 40
    with pytest.warns(OsslWarning, match="'x' gives the class away|'code' gives the class away"):
        read(tmp_path, text)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        read(tmp_path, text + "0.5,1,v\n")


def test_a_sparse_file_that_would_fill_the_memory_is_refused_at_its_limit(tmp_path):
    header = "".join(f"@attribute w{n} numeric\n" for n in range(5000)) + "@attribute y {u,v}\n"
    text = f"@relation words\n{header}@data\n"
    assert read(tmp_path, text + "{7 1,5000 v}\n{}\n" * 5, "a.arff").rows[:, [7, -1]].sum() == 10
    with pytest.raises(OsslError, match="20,000,000"):
        read(tmp_path, text + "{7 1,5000 v}\n" * 5000, "a.arff")

"""`idos amend` and `idos withdraw`."""

from tests.people import eventful_script
from tests.support import idos


def test_a_code_is_corrected_listed_and_taken_back(data_folder):
    path = eventful_script(participant="P10").save(data_folder)
    assert "from P10 to P01" in idos("amend", path, "--participant", "P01").stdout
    assert idos("amend", path, "--undo", "--include").returncode == 2
    assert idos("amend", path, "--undo").returncode == 0
    assert idos("amend", path).stdout.endswith("Undone: code changed from P01 to P10\n")


def test_a_withdrawal_waits_for_a_yes_and_names_an_export_made_elsewhere(data_folder, tmp_path):
    path = eventful_script().save(data_folder)
    idos("export", data_folder, "--out", tmp_path / "far.csv")
    refused = idos("withdraw", "P01", input="")
    assert refused.returncode == 2 and path.name in refused.stdout and path.exists()
    assert "far.csv" in idos("withdraw", "P01", input="yes\n").stdout and not path.exists()

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.slow
def test_the_wheel_puts_one_name_in_site_packages_and_runs_from_there(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    subprocess.run(["git", "clone", "--quiet", Path(__file__).parent.parent, source], check=True)
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, source], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, wheel], check=True)
    assert {path.name.split("-")[0] for path in site.iterdir()} == {"bethecert", "bin"}
    script = "import bethecert.homotopy.tracking as t, bethecert as b; print(t.__file__, b.table(8)[-1].numbers)"
    environment = os.environ | {"PYTHONPATH": str(site), "BETHECERT_CACHE": str(tmp_path / "cache")}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert printed == f"{site}/bethecert/homotopy/tracking/__init__.py (32, 21, 3, 14)\n"

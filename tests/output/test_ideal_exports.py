import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import bethecert


@pytest.mark.skipif(not shutil.which("M2"), reason="Macaulay2 is not installed")
def test_the_macaulay2_hint_gives_the_number_of_solutions(tmp_path):
    choices = [{}, {"system": "singular"}, {"eliminate": True}, {"system": "tq", "keep_t0": True}]
    texts = [bethecert.ideal(6, 3, **options).export("macaulay2") for options in choices]
    (tmp_path / "all.m2").write_text("".join(f"{text}print({re.search('Try: (.*)', text)[1]});\n" for text in texts))
    assert subprocess.check_output(["M2", "--script", tmp_path / "all.m2"], text=True).split() == ["5", "5", "5", "35"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_long_equations_and_long_numbers_fit_the_page(tmp_path):
    equation = (((1, 1), 7**900), *(((power, 2), -(3**200)) for power in range(4000)))
    text = replace(bethecert.ideal(4, 2), unknowns=("q0", "q1"), weights=(2, 1), equations=(equation,)).export("latex")
    assert re.sub(r"\\allowbreak\s", "", text).count(str(3**200)) == 4000
    (tmp_path / "long.tex").write_text(text)
    subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-draftmode", "long"], cwd=tmp_path, check=True
    )
    assert "Overfull" not in (tmp_path / "long.log").read_text()


def test_the_system_of_another_chain_names_it():
    ideal = bethecert.ideal(6, 2, chain=bethecert.Chain(delta="3/10"))
    assert ideal.dimension == 15
    assert "ring with delta = 3/10" in ideal.export("singular")
    with pytest.raises(bethecert.InputError, match="irrational"):
        bethecert.ideal(6, 2, chain=bethecert.Chain(twist="0.7"))
    with pytest.raises(bethecert.InputError, match="paper's chain alone"):
        bethecert.ideal(6, 2, chain=bethecert.Chain(delta="3/10"), system="tq")

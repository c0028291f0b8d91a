from building import build, values
from outside import agree, recorded

TOLERANCE = 1e-9


def test_the_primary_result_matches_r_from_the_raw_files():
    primary = values(build("define", only=["primary"]), "primary")
    source = {"data": "define sample lock", "reference": "double_define.R"}
    for name, expected in recorded("double_define")["primary"].items():
        agree(primary[name], expected, what=f"DEFINE: {name}", abs=TOLERANCE, **source)

"""The SF-12, version 1: physical and mental component scores, US weights."""

from sapbook.instruments.scorer import Instrument, Item, Scale

# For each item, the weight of form codes 1, 2, 3...; the best answer weighs nothing.
_PHYSICAL = (
    (0, -1.31872, -3.02396, -5.56461, -8.37399),
    (-7.23216, -3.45555, 0),
    (-6.24397, -2.73557, 0),
    (-4.61617, 0),
    (-5.51747, 0),
    (3.04365, 0),
    (2.32091, 0),
    (0, -3.80130, -6.50522, -8.38063, -11.25544),
    (0, 0.66514, 1.36689, 2.37241, 2.90426, 3.46638),
    (0, -0.42251, -1.14387, -1.61850, -2.02168, -2.44706),
    (4.61446, 3.41593, 2.34247, 1.28044, 0.41188, 0),
    (-0.33682, -0.94342, -0.18043, 0.11038, 0),
)
_MENTAL = (
    (0, -0.06064, 0.03482, -0.16891, -1.71175),
    (3.93115, 1.86840, 0),
    (2.68282, 1.43103, 0),
    (1.44060, 0),
    (1.66968, 0),
    (-6.82672, 0),
    (-5.69921, 0),
    (0, 0.90384, 1.49384, 1.76691, 1.48619),
    (0, -1.94949, -4.09842, -6.31121, -7.92717, -10.19085),
    (0, -0.92057, -1.65178, -3.29805, -4.88962, -6.02409),
    (-16.15395, -10.77911, -8.09914, -4.59055, -1.95934, 0),
    (-6.29724, -8.26066, -5.63286, -3.13896, 0),
)


def _component(name: str, label: str, weights: tuple, constant: float) -> Scale:
    items = [Item(f"sf12_{i}", dict(enumerate(row, 1))) for i, row in enumerate(weights, 1)]
    return Scale(name, label, items, offset=constant, better="higher")


PCS = _component("sf12_pcs", "SF-12 physical component", _PHYSICAL, 56.57706)
MCS = _component("sf12_mcs", "SF-12 mental component", _MENTAL, 60.75781)
SF12 = Instrument("SF-12", [PCS, MCS], coding="the form's own code")

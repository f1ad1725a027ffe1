"""The shipped designs, with overrides."""

from tests.cases import SHIPPED
from windsim.design import check_design, load_design

WEBCORE, BLADE, GIRDERS, LAMINATE = (
    SHIPPED / name / "design.toml"
    for name in ("webcore_footbridge", "blade_bridge", "girder_distribution", "laminate_footbridge")
)


def checked(path, overrides=None):
    return check_design(load_design(path, overrides))


def by_name(checks, key="value"):
    return {check["name"]: check[key] for check in checks}

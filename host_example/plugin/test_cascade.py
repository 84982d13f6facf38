from gar_component.conformance import Conformance


class TestCascade(Conformance):
    scheme = "cascade"

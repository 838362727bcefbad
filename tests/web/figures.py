"""What must hold of every chart that a page sends."""

import json
import re

import plotly.graph_objects as go


def check_drawable(shown, *, validate=False):
    assert shown["errors"] == {}
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(shown["texts"].values()))
    for name, figure in shown["charts"].items():
        assert figure["alt"], name
        assert not re.search(r"\b(nan|inf|None)\b", figure["alt"]), name
        for axis in (figure["layout"]["xaxis"], figure["layout"]["yaxis"]):
            low, high = axis["range"]
            assert low != high, name
            assert None not in (low, high), name
        assert any(len(t.get("z", t.get("y", ()))) for t in figure["data"]) or figure["layout"].get(
            "annotations"
        ), name
        if validate:
            themed = re.sub(r"var\(--[\w-]+\)", "#000000", json.dumps(figure))
            go.Figure({key: json.loads(themed)[key] for key in ("data", "layout")})

// How charts look: the theme's colours and sizes, and legends in HTML (Plotly's are slow to draw).
(() => {
  const colours = new Map();

  const look = (lab.look = {
    scale: 1, // Type and lines are larger when presenting.

    colour(name) {
      if (!colours.has(name)) colours.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`).trim());
      return colours.get(name);
    },

    changed() {
      colours.clear();
      lab.charts.redraw();
    },

    // A copy of the figure for Plotly to keep, with the theme filled in.
    dress(figure) {
      const dressed = JSON.parse(JSON.stringify(figure).replace(/"var\(--([\w-]+)\)"/g, (all, name) => JSON.stringify(look.colour(name) || all)));
      for (const { line, marker } of dressed.data) {
        if (line?.width) line.width *= look.scale;
        if (marker?.size) marker.size *= look.scale;
      }
      return dressed;
    },

    layout(plot, layout) {
      const { parameters, unzoomable } = plot.figure.behaviour;
      const zoomable = Boolean(parameters) && !unzoomable && matchMedia("(pointer: fine)").matches;
      const axis = (own) => ({
        gridcolor: look.colour("grid"),
        linecolor: look.colour("muted"),
        tickcolor: look.colour("muted"),
        zerolinecolor: look.colour("muted"),
        showline: true,
        zeroline: false,
        ticks: "outside",
        ticklen: 3,
        exponentformat: "power",
        fixedrange: !zoomable,
        ...(own.type === "log" && own.range[1] - own.range[0] > 2 ? { dtick: Math.ceil((own.range[1] - own.range[0]) / 6) } : {}),
        ...own,
        title: { standoff: 6, font: { size: 12.5 * look.scale }, ...own.title },
      });
      const margin = { l: 54, r: 10, t: 6, b: 40, ...layout.margin };
      for (const side of "lb") margin[side] *= look.scale;
      return {
        paper_bgcolor: "rgba(0,0,0,0)",
        plot_bgcolor: "rgba(0,0,0,0)",
        font: { family: look.colour("sans"), size: 11.5 * look.scale, color: look.colour("soft") },
        hovermode: "closest",
        hoverlabel: { namelength: -1 },
        showlegend: false,
        dragmode: zoomable ? "zoom" : false,
        ...layout,
        width: plot.clientWidth || 260,
        height: plot.clientHeight || 150,
        margin,
        xaxis: axis({ showgrid: false, ...layout.xaxis }),
        yaxis: axis(layout.yaxis),
      };
    },
  });

  const SHAPES = {
    circle: "M7 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "circle-x": "M6 6a5 5 0 1 0 10 0a5 5 0 1 0-10 0M7.5 2.5l7 7m0-7l-7 7",
    square: "M7.5 2.5h7v7h-7z",
    diamond: "M11 1l5 5l-5 5l-5-5z",
    "triangle-up": "M11 1.5l4.5 8h-9z",
    "triangle-down": "M11 10.5l4.5-8h-9z",
    hexagon: "M11 1.5l4 2.2v4.6l-4 2.2l-4-2.2v-4.6z",
    "x-thin": "M7 2l8 8m0-8l-8 8",
  };

  function swatch({ mode = "", line, marker, opacity = 1, fill, fillcolor }) {
    const make = (tag, attributes) => {
      const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
      for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
      return node;
    };
    const svg = make("svg", { viewBox: "0 0 22 12", "aria-hidden": true, opacity: Math.max(opacity, 0.3) });
    if (fill) svg.append(make("path", { d: "M0 1h22v10H0z", fill: fillcolor }));
    else if (mode.includes("lines")) {
      const dashes = { solid: "", dot: "2 2", dashdot: "6 2 2 2", longdash: "9 3" }[line.dash] ?? "5 3";
      svg.append(make("path", { d: "M0 6h22", stroke: line.color, "stroke-width": line.width, "stroke-dasharray": dashes }));
    }
    if (marker) {
      const [shape, open] = (marker.symbol ?? "square").split(/-(open)/);
      svg.append(make("path", { d: SHAPES[shape] ?? SHAPES.circle, stroke: marker.color, fill: open ? "none" : marker.color }));
    }
    return svg;
  }

  const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

  lab.legend = (plot, traces) => {
    const legend = plot.previousSibling;
    const focused = [...legend.children].indexOf(document.activeElement);
    const entries = traces.filter((trace) => trace.showlegend).map((trace) => {
      const button = lab.make("button", { type: "button", title: "Show or hide" }, swatch(trace), unescaped(trace.name));
      if (trace.meta === "key") return Object.assign(button, { disabled: true, title: "" });
      button.ariaPressed = String(trace.visible);
      button.onclick = () => {
        const group = trace.legendgroup ?? trace.name;
        plot.muted ??= new Set();
        if (!plot.muted.delete(group)) plot.muted.add(group);
        lab.charts.redraw([plot]);
      };
      return button;
    });
    legend.replaceChildren(...entries);
    entries[focused]?.focus();
  };
})();

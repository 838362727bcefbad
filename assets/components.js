// The browser halves of the Dash components in components/widgets.py.
(() => {
  const { createElement: h, useEffect, useRef } = React;

  function Element({ tag, attributes, children }) {
    const node = useRef(null);
    useEffect(() => {
      if (attributes["data-param"]) lab.controls.refresh(node.current);
    });
    return h(tag, { ...attributes, ref: node }, children ?? undefined);
  }

  function Grid({ columns, rows, numeric, caption }) {
    const cell = (tag, more) => (text, i) => h(tag, { key: i, className: numeric[i] ? "number" : undefined, ...more }, text);
    return h(
      "div",
      { className: "table" },
      h(
        "div",
        { className: "cells", tabIndex: 0, role: "group", "aria-label": `Table: ${columns.join(", ")}` },
        h(
          "table",
          null,
          h("thead", null, h("tr", null, columns.map(cell("th", { scope: "col" })))),
          h("tbody", null, rows.map((row, i) => h("tr", { key: i }, row.map(cell("td"))))),
        ),
      ),
      caption ? h("p", { className: "note" }, caption) : null,
    );
  }

  // The MathML is made from our own equations, never from a user's text.
  const Formula = ({ mathml }) => h("div", { dangerouslySetInnerHTML: { __html: mathml } });

  function Mount({ event, settings, children }) {
    useEffect(() => {
      lab.emit(event, settings);
    }, [settings.visit]);
    // A new key for each visit stops React from reusing the last page's controls and charts.
    return h("div", { key: settings.visit, className: `mount-${event}` }, children);
  }

  window.tribolium = { Element, Grid, Formula, Mount };
})();

// The scripts share one object. Dash loads them in alphabetical order, so this comes first.
window.lab = {
  actions: {}, // What buttons with data-action do.
  all: (selector, root = document) => [...root.querySelectorAll(selector)],
  byId: (id) => document.getElementById(id),
  emit: (name, detail) => document.dispatchEvent(new CustomEvent(`lab:${name}`, { detail })),
  on: (name, listener) => document.addEventListener(`lab:${name}`, (event) => listener(event.detail)),
  // Children that are strings stay text, whoever wrote them.
  make(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  },
  say(id, text) {
    const node = lab.byId(id);
    if (node && node.textContent !== text) node.textContent = text;
  },
  save(name, blob) {
    const link = lab.make("a", { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  },
};

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-action]");
  if (button) lab.actions[button.dataset.action](button);
});

// Helpers for the other parts of the script. Text enters the page only as text nodes, so a name is never markup.

const byId = id => document.getElementById(id);

// Returns an element with some attributes and children. An attribute that starts with "on" is a listener.
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      made.addEventListener(name.slice(2), value);
    } else {
      made.setAttribute(name, value);
    }
  }
  made.append(...children.flat(Infinity).filter(Boolean));
  return made;
}

const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);

const formatCount = n => n.toLocaleString("en");
const plural = (n, noun) => `${formatCount(n)} ${noun}${n === 1 ? "" : "s"}`;

const bytesOf = base64 => Uint8Array.from(atob(base64), c => c.charCodeAt(0));

function download(name, type, parts) {
  element("a", { href: URL.createObjectURL(new Blob(parts, { type })), download: name }).click();
}

// Shows what went wrong, as text and buttons. With nothing to show, it takes the message away.
function showFault(...parts) {
  byId("fault").replaceChildren(...parts.flat().filter(Boolean));
  byId("fault").hidden = !byId("fault").hasChildNodes();
}

const hasFault = () => !byId("fault").hidden;


// Saves a file that the server sent: a line of JSON that describes it, and then its bytes.

const saved = new Set();
// The browser may still be asking where to put the file.
const KEPT_MS = 600_000;

/** The server sends the file with every redraw until it hears that it has arrived. */
export default function ({ data, setTriggerValue }) {
  const end = data.indexOf("\n".charCodeAt(0));
  const { token, name, type } = JSON.parse(new TextDecoder().decode(data.subarray(0, end)));
  if (!saved.has(token)) {
    saved.add(token);
    const href = URL.createObjectURL(new Blob([data.subarray(end + 1)], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
  }
  setTriggerValue("saved", token);
}

// A browser lets a page copy only during a click, so the button cannot be one of Streamlit's own.
export default function ({ data, parentElement }) {
  const row = document.createElement("div");
  const button = Object.assign(document.createElement("button"), { textContent: "Copy link", ariaLive: "polite" });
  const box = Object.assign(document.createElement("input"), { value: data.link, readOnly: true, ariaLabel: "Link" });
  box.onfocus = () => box.select();
  button.onclick = async () => {
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(data.link);
    } catch {
      // There is no clipboard API on plain http, except on localhost.
      box.select();
      isCopied = document.execCommand("copy");
    }
    button.textContent = isCopied ? "Copied" : "Press Ctrl+C";
    setTimeout(() => (button.textContent = "Copy link"), 3000);
  };
  row.append(button, box);
  parentElement.querySelector("div.copy")?.remove();
  row.className = "copy";
  parentElement.append(row);
}

// Streamlit puts a popover at the end of the page, so Tab from its button would visit everything else first.
export function tabIntoPopovers() {
  window.addEventListener("keydown", ({ key, shiftKey, target }) => {
    if (key !== "Tab" || shiftKey || !target.matches('[data-testid="stPopoverButton"][aria-expanded="true"]')) return;
    const popover = document.querySelector('[data-testid="stPopoverBody"]');
    // The key then moves on from here, to the first thing inside.
    popover?.setAttribute("tabindex", -1);
    popover?.focus();
  });
}

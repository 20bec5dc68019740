// Shows a field only while it applies. One that is filled in, or refused, is never hidden.
function showWhatApplies() {
  for (const column of document.querySelectorAll("[data-when]")) {
    const value = column.closest("form").elements[column.dataset.when]?.value ?? "";
    const values = column.dataset.whenIn;
    const applies = values ? values.split(" ").includes(value) : value.trim() !== "";
    const isFilled = [...column.querySelectorAll("input, select, textarea")].some((control) =>
      control.type === "checkbox" ? control.checked : control.value,
    );
    const isInUse = isFilled || column.querySelector(".is-invalid, a, :focus");
    column.hidden = !applies && !isInUse;
  }
}
for (const type of ["DOMContentLoaded", "input", "click"]) window.addEventListener(type, showWhatApplies);
window.addEventListener("pageshow", showWhatApplies);

// A choice can fill in other fields.
document.addEventListener("change", ({ target }) => {
  const fills = target.selectedOptions?.[0]?.dataset.fills;
  for (const [name, value] of Object.entries(JSON.parse(fills ?? "{}"))) {
    target.form.elements[name].value = value;
  }
});

// The server refuses a form that holds a control character. Nobody can see one, so point it out first.
const CONTROL_CHARACTER = /(?![\t\n\r])\p{Control}/u;
document.addEventListener("submit", (event) => {
  const field = [...event.target.elements].find(
    ({ type, value }) => type !== "hidden" && CONTROL_CHARACTER.test(value),
  );
  if (!field) return;
  event.preventDefault();
  field.closest("details")?.setAttribute("open", "");
  field.focus();
  // Browsers let no script select a part of an e-mail address.
  const canSelect = field.selectionStart !== null;
  const position = field.value.search(CONTROL_CHARACTER);
  if (canSelect) field.setSelectionRange(position, position + 1);
  const advice = canSelect ? "It is selected: press Delete to remove it." : "Type the text afresh.";
  field.setCustomValidity(`Character ${position + 1} is an invisible control character. ${advice}`);
  field.reportValidity();
  field.addEventListener("input", () => field.setCustomValidity(""), { once: true });
});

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

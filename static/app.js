// Adds a line to a formset.
document.addEventListener("click", (event) => {
  const parts = event.target.closest("[data-add-part]")?.closest("[data-parts]");
  if (!parts) return;
  const total = parts.querySelector("[name$='-TOTAL_FORMS']");
  const template = parts.querySelector("template");
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value));
  total.value = Number(total.value) + 1;
  template.previousElementSibling.querySelector("select, input:not([type=hidden])").focus();
});

// A live page rests while it is hidden or being typed in.
document.addEventListener("htmx:beforeRequest", (event) => {
  if (document.hidden || document.activeElement.matches("input, textarea, select")) event.preventDefault();
});

// When the session has ended, the answer is the sign-in page. Go there instead of splicing it in.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname !== location.pathname) {
    event.preventDefault();
    location.reload();
  }
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

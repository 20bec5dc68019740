// Offers ports by name or code under any input that has data-ports.
document.addEventListener("input", async ({ target }) => {
  if (!target.dataset.ports) return;
  const typed = target.value;
  const response = await fetch(`${target.dataset.ports}?${new URLSearchParams({ q: typed })}`);
  if (!response.ok || target.value !== typed) return;
  const { ports } = await response.json();
  target.list.replaceChildren(...ports.map((port) => new Option(port.label, port.value)));
});

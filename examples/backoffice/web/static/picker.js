// An input with data-choices asks that address for the rows that hold its text. They
// fill the select beside it, and the first is chosen.
for (const input of document.querySelectorAll("[data-choices]")) {
  const select = input.nextElementSibling;
  const any = select.options[0];
  let latest = null;

  async function search() {
    const url = new URL(input.dataset.choices, location.href);
    url.searchParams.set("q", input.value);
    const asked = (latest = fetch(url).then((response) => response.json()).catch(() => null));
    // Until the answer is there, the select does not go with the text.
    input.setCustomValidity("Still searching.");
    const rows = await asked;
    if (asked !== latest) return;
    input.setCustomValidity(!rows ? "The search failed. Reload the page." : rows.length || !input.value ? "" : "Nothing matches.");
    if (!rows) return;
    select.replaceChildren(any, ...rows.map((row) => new Option(row.Label, row.Value)));
    select.selectedIndex = input.value.trim() && rows.length ? 1 : 0;
  }

  input.hidden = false;
  input.addEventListener("input", search);
}

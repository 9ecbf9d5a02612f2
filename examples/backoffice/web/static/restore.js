// On Back, a browser fetches a form anew and puts the old values in it. A save would take those
// for the user's changes to what is stored now. So they get back the digests that they had.
const editForm = document.getElementById("edit");

function wasRestored(control) {
  if (control.type === "checkbox") return control.checked !== control.defaultChecked;
  return control.value !== (control.defaultValue ?? control.querySelector("[selected]")?.value ?? "");
}

if (editForm) {
  // Without this script, the attribute keeps the browser from restoring anything.
  editForm.removeAttribute("autocomplete");

  const digests = [...editForm.querySelectorAll('[name^="shown."]')];
  const earlier = history.state ?? {};
  if (performance.getEntriesByType("navigation")[0].type !== "back_forward") {
    history.replaceState(Object.fromEntries(digests.map((digest) => [digest.name, digest.value])), "");
  }

  addEventListener("pageshow", (event) => {
    if (event.persisted) return; // The whole page was kept.
    for (const digest of digests) {
      const controls = document.getElementsByName(digest.name.slice("shown.".length));
      if ([...controls].some(wasRestored)) digest.value = earlier[digest.name] ?? digest.value;
    }
  });
}

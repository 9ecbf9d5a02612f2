// An item with data-list is dragged by its .handle, among the items of that list.
// With data-id it is a row, and the server moves it. Else it is part of a form.
let dragged = null;

function dropTarget(event) {
  const item = event.target.closest?.("[data-list]");
  return dragged && item && item !== dragged && item.dataset.list === dragged.dataset.list ? item : null;
}

function sideOf(target) {
  return dragged.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING ? "after" : "before";
}

function clearMarks() {
  for (const item of document.querySelectorAll("[data-drop]")) delete item.dataset.drop;
}

for (const handle of document.querySelectorAll(".handle")) {
  const item = handle.closest("[data-list]");
  handle.hidden = false;
  handle.addEventListener("dragstart", (event) => {
    dragged = item;
    event.dataTransfer.effectAllowed = "move";
    event.dataTransfer.setData("application/x-backoffice-item", "");
    event.dataTransfer.setDragImage(item, 0, 0);
  });
  handle.addEventListener("dragend", () => {
    dragged = null;
    clearMarks();
  });
}

for (const type of ["dragenter", "dragover"]) {
  document.addEventListener(type, (event) => {
    clearMarks();
    const target = dropTarget(event);
    if (!target) return;
    event.preventDefault();
    target.dataset.drop = sideOf(target);
  });
}

document.addEventListener("drop", (event) => {
  const target = dropTarget(event);
  if (!target) return;
  event.preventDefault();
  const side = sideOf(target);
  if (dragged.dataset.id) {
    const form = document.getElementById("act");
    form.action = dragged.dataset[side];
    form.elements.anchor.value = target.dataset.id;
    form.submit();
  } else {
    target[side](dragged);
  }
});

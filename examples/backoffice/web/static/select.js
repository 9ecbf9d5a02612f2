// The checkbox above a list ticks all rows of the page. "On all pages" implies that.
const pageBox = document.getElementById("select-page");

if (pageBox) {
  const rowBoxes = [...document.querySelectorAll('tbody [name="id"]')];
  const allPagesBox = document.querySelector('#batch [name="all"]');

  const showState = () => {
    pageBox.checked = rowBoxes.every((box) => box.checked);
    pageBox.indeterminate = !pageBox.checked && rowBoxes.some((box) => box.checked);
    if (allPagesBox && !pageBox.checked) allPagesBox.checked = false;
  };
  const tickRows = (event) => {
    for (const box of rowBoxes) box.checked = event.target.checked;
    showState();
  };

  pageBox.hidden = false;
  pageBox.addEventListener("change", tickRows);
  allPagesBox?.addEventListener("change", tickRows);
  for (const box of rowBoxes) box.addEventListener("change", showState);
}

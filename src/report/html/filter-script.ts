/** Runs in the page. Without scripts, every finding is shown and the filters stay hidden. */
export const FILTER_SCRIPT = `
const filters = document.getElementById("filters");
const cards = [...document.querySelectorAll(".finding")].map((card) => [card, card.textContent.toLowerCase()]);
filters.hidden = cards.length === 0;
filters.addEventListener("input", () => {
  const words = filters.querySelector("input").value.toLowerCase().split(" ");
  const choices = [...filters.querySelectorAll("select")].filter(({ value }) => value);
  let shown = 0;
  for (const [card, text] of cards) {
    card.hidden = choices.some(({ name, value }) => card.dataset[name] !== value) || words.some((word) => !text.includes(word));
    if (!card.hidden) shown++;
  }
  document.getElementById("count").textContent = shown === cards.length ? shown : shown + " of " + cards.length;
  document.getElementById("none").hidden = shown > 0;
});
`;

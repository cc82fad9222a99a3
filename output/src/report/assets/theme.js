// The light and the dark theme. The style sheet holds the colours, and canvases look them up.

const RUN_COLOURS = Array.from({ length: 8 }, (_, at) => `var(--run-${at + 1})`);
const PHASE_COLOURS = { oil: "var(--oil)", water: "var(--water)", gas: "var(--gas)" };
const [INK, FAINT_INK, GRID, PAPER] = ["ink", "faint", "grid", "paper"].map((n) => `var(--${n})`);
const FONT = '12px system-ui, -apple-system, "Segoe UI", Roboto, sans-serif';

/** What a colour of the style sheet is now. */
function resolved(colour) {
  const name = colour.match(/^var\((.*)\)$/)?.[1];
  return name ? getComputedStyle(document.documentElement).getPropertyValue(name).trim() : colour;
}

/** Has everything that is drawn on a canvas draw itself again. */
function redrawAll() {
  for (const drawing of document.querySelectorAll(".plot, .maps")) drawing.redraw?.();
}

/** The theme follows the system's until this button is pressed. */
function themeSwitch() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const apply = (dark) => {
    root.dataset.theme = dark ? "dark" : "light";
    control.ariaPressed = dark;
    redrawAll();
  };
  const control = button("Dark", "Dark theme", () => {
    system.onchange = null;
    apply(root.dataset.theme !== "dark");
  });
  system.onchange = () => apply(system.matches);
  apply(system.matches);
  return Object.assign(control, { id: "theme" });
}

// Draws the report's figures to fit the screen, and keeps each frontier's chosen plan the same wherever it shows.

const AXES_PX = 70; // the room that a panel's axis usually takes
const SPACING_PX = 20; // Vega-Lite's own, between panels
const STRIP_PX = 450; // a wider panel is a strip, which keeps its height when it is narrowed

// A copy of a figure, or of a part of one, whose panels wrap into rows and are at most `plotPx` wide.
function narrowed(part, roomPx, plotPx) {
  if (Array.isArray(part)) return part.map((item) => narrowed(item, roomPx, plotPx));
  if (part === null || typeof part !== "object") return part;
  const copy = {};
  for (const [key, value] of Object.entries(part)) copy[key] = key === "data" ? value : narrowed(value, roomPx, plotPx);
  if (typeof copy.width === "number" && copy.width > plotPx) {
    if (copy.width < STRIP_PX) copy.height = Math.round((copy.height * plotPx) / copy.width);
    copy.width = plotPx;
  }
  if (copy.hconcat) {
    const widestPx = Math.max(...copy.hconcat.map((panel) => panel.width ?? plotPx));
    copy.columns = Math.max(1, Math.floor(roomPx / (widestPx + AXES_PX + (copy.spacing ?? SPACING_PX))));
    copy.concat = copy.hconcat;
    delete copy.hconcat;
  }
  if (copy.legend) {
    const columns = copy.legend.labelLimit > 300 ? 1 : Math.min(copy.legend.columns ?? 2, 2);
    copy.legend = { ...copy.legend, columns, labelLimit: plotPx / columns };
  }
  return copy;
}

function wrapped(text, characters) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < characters) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

// A folded figure has no width yet, so its section is opened for as long as it takes to ask.
function roomOf(figure) {
  const section = figure.closest("details") ?? {};
  const wasOpen = section.open;
  section.open = true;
  const roomPx = figure.clientWidth;
  section.open = wasOpen;
  return roomPx;
}

async function draw(figure) {
  const target = figure.firstElementChild;
  const spec = JSON.parse(figure.querySelector("script").textContent);
  const actions = { export: true, source: false, compiled: false, editor: false };
  const options = { mode: "vega-lite", renderer: "canvas", actions, downloadFileName: figure.id, scaleFactor: 3 };
  const roomPx = roomOf(figure);
  const overflowPx = () => parseFloat(target.querySelector("canvas").style.width) - roomPx;
  let drawn = await vegaEmbed(target, structuredClone(spec), options);

  // The width of labels is known only once they are drawn, so a figure may need narrowing twice.
  let plotPx = roomPx - AXES_PX;
  for (let tries = 0; tries < 2 && overflowPx() > 0; tries++) {
    if (tries) plotPx = Math.max(120, plotPx - overflowPx());
    const fitted = narrowed(spec, roomPx, plotPx);
    fitted.title = { ...spec.title, text: wrapped(spec.title.text, roomPx / 9), limit: roomPx - 20 };
    fitted.config.legend.layout = { bottom: { direction: "vertical" } };
    drawn.finalize();
    drawn = await vegaEmbed(target, fitted, options);
  }
  figure.view = drawn.view;
}

function link(choice) {
  const list = choice.querySelector("select");
  const views = [...document.querySelectorAll("figure")]
    .filter((figure) => figure.view && figure.dataset.frontier === choice.dataset.frontier)
    .map((figure) => figure.view);
  const show = (point) => {
    list.value = point;
    for (const plan of choice.querySelectorAll("[data-plan]")) plan.hidden = plan.dataset.plan !== list.value;
    for (const view of views) {
      if (view.signal("plan_point") !== point) view.signal("plan_point", point).runAsync();
    }
  };
  list.addEventListener("change", () => show(Number(list.value)));
  for (const view of views) {
    view.addSignalListener("plan_point", (_, point) => {
      if (point !== null && point !== undefined) show(Number(point));
    });
  }
}

// Paper cannot be unfolded.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("main details:not([open], figure *)");
  for (const each of folded) each.open = true;
  addEventListener("afterprint", () => folded.forEach((each) => (each.open = false)), { once: true });
});

(async () => {
  window.devicePixelRatio = Math.max(2, window.devicePixelRatio); // Vega then draws finely enough to print
  for (const figure of document.querySelectorAll("figure")) {
    try {
      await draw(figure);
    } catch (error) {
      figure.firstElementChild.textContent = `This figure could not be drawn: ${error}`;
      console.error(error);
    }
  }
  document.querySelectorAll(".choice").forEach(link);
  document.body.dataset.drawn = "true";
})();

// Draws the charts that `web/chart.html` put on the page. One in a closed <details> waits until that is opened.

const touch = matchMedia("(pointer: coarse)").matches;
const config = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false, // on by default, and would post patient data to Plotly
  showTips: false,
  displayModeBar: touch ? false : "hover",
  modeBarButtons: [["resetScale2d", "toImage"]],
};
const zoomByTouch = { ...config, displayModeBar: true, modeBarButtons: [["zoom2d", "autoScale2d"]] };

// The page holds only an outline of a long signal. A zoom puts the detail of its stretch in its place.
function followZoom(plot, outline) {
  let latest = 0;
  async function show(detail) {
    const traces = detail ?? outline;
    await Plotly.restyle(plot, { x: traces.map(({ x }) => x), y: traces.map(({ y }) => y) });
    plot.dataset.shown = detail ? "detail" : "outline";
  }
  plot.on("plotly_relayout", async (change) => {
    if (!Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
    const asked = ++latest;
    if (plot.layout.xaxis.autorange) return show(null);
    const [from_s, to_s] = plot.layout.xaxis.range;
    const url = `${plot.dataset.zoomUrl}?${new URLSearchParams({ from_s, to_s })}`;
    const answer = await fetch(url).then((response) => response.json()).catch(() => ({}));
    if (asked === latest) show(answer.traces);
  });
}

async function draw(chart) {
  const plot = chart.querySelector(".plot");
  const { data, layout } = JSON.parse(chart.querySelector("script").textContent);
  if (touch) layout.dragmode = false; // a finger on a chart must scroll the page
  plot.style.height = `${layout.height}px`; // after a resize, Plotly takes its height from the box
  await Plotly.newPlot(plot, data, layout, touch && plot.dataset.zoomUrl ? zoomByTouch : config);
  if (plot.dataset.zoomUrl) followZoom(plot, data.map(({ x, y }) => ({ x, y })));
  const link = (event) => {
    const path = event.points[0].customdata;
    return typeof path === "string" && /^\/\w/.test(path) ? path : null;
  };
  plot.on("plotly_hover", (event) => plot.classList.toggle("linked", Boolean(link(event))));
  plot.on("plotly_unhover", () => plot.classList.remove("linked"));
  plot.on("plotly_click", (event) => link(event) && location.assign(link(event)));
}

const drawings = new Map(); // a chart: the promise of its drawing

// The window may have changed its size while a drawn chart was folded away.
async function refit(chart) {
  await drawings.get(chart);
  const plot = chart.querySelector(".plot");
  if (plot.querySelector("svg").clientWidth !== plot.clientWidth) await Plotly.relayout(plot, { autosize: true });
}

let passes = 0;
async function drawVisible() {
  const pass = ++passes;
  document.documentElement.dataset.charts = "drawing";
  const visible = [...document.querySelectorAll(".chart")].filter((chart) => !chart.closest("details:not([open])"));
  for (const chart of visible) drawings.set(chart, drawings.has(chart) ? refit(chart) : draw(chart));
  await Promise.all(drawings.values());
  if (pass === passes) document.documentElement.dataset.charts = "drawn";
}

// Plotly is not told of the paper's width, so a chart from a wider screen is scaled down to it.
for (const name of ["beforeprint", "afterprint"]) {
  addEventListener(name, () => {
    for (const svg of document.querySelectorAll(".chart .main-svg")) {
      if (name === "beforeprint") svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
      else svg.removeAttribute("viewBox");
      svg.style.maxWidth = name === "beforeprint" ? "100%" : "";
    }
  });
}

// Not the `toggle` event, which comes too late for a section that is opened in order to be printed.
new MutationObserver(drawVisible).observe(document.body, { subtree: true, attributeFilter: ["open"] });
await drawVisible();

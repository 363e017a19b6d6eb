// Draws a Plotly figure in place, so that zoom, tool and selection outlive each redraw.
const views = new WeakMap();

function loadPlotly(address) {
  window.ringstarPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: address });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.ringstarPlotly;
      reject(new Error("Plotly could not be loaded"));
    };
    document.head.append(script);
  });
  return window.ringstarPlotly;
}

function isDark(element) {
  const ground = getComputedStyle(element).getPropertyValue("--st-background-color").trim();
  return parseInt(ground.slice(3, 5), 16) < 128;
}

// Only settings that hold colours are touched: a site may well be named "#0072b2".
function recoloured(value, swaps, isColour = false) {
  if (typeof value === "string") {
    return isColour ? value.replace(/#[0-9a-f]{6}/g, (colour) => swaps[colour] ?? colour) : value;
  }
  if (Array.isArray(value)) return value.map((item) => recoloured(item, swaps, isColour));
  if (value === null || typeof value !== "object") return value;
  const entries = Object.entries(value);
  return Object.fromEntries(
    entries.map(([key, item]) => [key, recoloured(item, swaps, /color|shadow/.test(key))]),
  );
}

function halo(view) {
  const wanted = new Set(view.selected);
  const points = { x: [], y: [] };
  for (const trace of view.element._fullData ?? []) {
    trace.customdata?.forEach?.((name, index) => {
      if (!wanted.delete(name)) return;
      points.x.push(trace.x[index]);
      points.y.push(trace.y[index]);
    });
  }
  return points;
}

function toolbar(Plotly, view, isMap) {
  const download = (format) => ({
    name: `Download as ${format.toUpperCase()}`,
    icon: format === "png" ? Plotly.Icons.camera : Plotly.Icons.disk,
    click: (element) => {
      const size = { width: element.clientWidth, height: element.clientHeight };
      const scale = format === "png" ? 3 : 1;
      Plotly.downloadImage(element, { ...size, format, scale, filename: view.data.name });
    },
  });
  const moving = view.data.selectable && isMap ? ["pan2d", "lasso2d"] : [];
  const zooming = isMap ? ["zoomIn2d", "zoomOut2d", "resetScale2d"] : ["resetScale2d"];
  return [moving, zooming, [download("png"), download("svg")]].filter((group) => group.length);
}

async function draw(view) {
  const Plotly = await loadPlotly(view.data.plotly);
  const { element, data } = view;
  if (view.dragging || !element.isConnected || !element.clientWidth) return;
  const dark = isDark(element);
  const size = { width: element.clientWidth, height: element.clientHeight };
  const wanted = JSON.stringify([dark, size, view.selected, view.lassos]) + data.figure;
  if (wanted === view.drawn) return;
  const first = view.drawn === undefined;
  view.drawn = wanted;

  const figure = JSON.parse(data.figure);
  const isMap = Boolean(figure.layout.yaxis?.scaleanchor);
  const marksSelection = data.selectable && isMap && data.halo;
  if (marksSelection) figure.data.push({ ...data.halo, ...halo(view) });
  const { data: traces, layout } = dark ? recoloured(figure, data.dark) : figure;
  Object.assign(layout, size, { selectionrevision: view.lassos + 1, selections: [] });
  await Plotly.react(element, traces, layout, {
    displaylogo: false,
    displayModeBar: (data.selectable && isMap) || "hover",
    modeBarButtons: (view.toolbar ??= toolbar(Plotly, view, isMap)),
    scrollZoom: isMap,
    doubleClick: "reset",
    showTips: false,
  });
  if (marksSelection && view.selected.length) {
    // The sites' places are known only now, if this figure has moved them.
    const { x, y } = halo(view);
    await Plotly.restyle(element, { x: [x], y: [y] }, traces.length - 1);
  }
  if (first) listen(view);
}

function listen(view) {
  const namesIn = (event) => event.points.map((point) => point.customdata).filter(Boolean);
  const select = (names) => {
    view.selected = [...new Set(names)];
    view.sent = Date.now();
    view.send("selection", { names: view.selected, sent: view.sent });
    view.redraw();
  };
  view.element.on("plotly_click", (event) => {
    const [name] = namesIn(event);
    if (!view.data.selectable || name === undefined) return;
    const others = view.selected.filter((other) => other !== name);
    select(others.length < view.selected.length ? others : [...others, name]);
  });
  view.element.on("plotly_selected", (event) => {
    if (!view.data.selectable || !event?.lassoPoints) return;
    view.lassos += 1;
    select([...view.selected, ...namesIn(event)]);
  });
}

function mount(parent) {
  const element = Object.assign(document.createElement("div"), { className: "rs-chart" });
  element.setAttribute("role", "figure");
  parent.append(element);
  const view = { element, lassos: 0, queue: Promise.resolve() };
  view.redraw = () => {
    view.queue = view.queue.then(() => draw(view)).catch(console.error);
  };
  // A redraw in the middle of a pan or a lasso would drop it.
  const hold = () => (view.dragging = true);
  const release = () => {
    if (!view.dragging) return;
    view.dragging = false;
    setTimeout(view.redraw, 50);
  };
  const sizes = new ResizeObserver(view.redraw);
  const listeners = new AbortController();
  sizes.observe(element);
  element.addEventListener("pointerdown", hold, true);
  for (const ending of ["pointerup", "pointercancel"]) {
    window.addEventListener(ending, release, { capture: true, signal: listeners.signal });
  }
  view.unmount = () => {
    sizes.disconnect();
    listeners.abort();
    window.Plotly?.purge(element);
    element.remove();
    views.delete(parent);
  };
  views.set(parent, view);
  return view;
}

export default function ({ parentElement, data, setStateValue }) {
  if (!data.figure) return void loadPlotly(data.plotly).catch(() => {}); // A chart will retry.
  const view = views.get(parentElement) ?? mount(parentElement);
  Object.assign(view, { data, send: setStateValue });
  // Until the server has seen the latest click, its idea of the selection is out of date.
  if (view.sent === undefined || view.sent === data.received) view.selected = data.selected;
  view.element.style.height = data.height;
  view.element.dataset.chart = data.name;
  view.element.setAttribute("aria-label", data.description);
  view.redraw();
  return view.unmount;
}

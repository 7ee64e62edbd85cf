// Draws the recorded results of one setting. RESULTS comes from lib/lagnet/book/front.py.
(() => {
  const CLASSES = ["CN", "JAC", "COS", "LHN", "SSI", "HPI", "HDI", "PA"];
  const KINDS = {
    static: { method: (family) => family, marker: "M-4.5-4.5h9v9h-9z" },
    "power-law": { method: (family) => `T${family}`, marker: "M0-6l6 10.5h-12z" },
    "one-step": { method: (family) => `T${family}1`, marker: "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0" },
    bayes: { marker: "M0-7l7 7l-7 7l-7-7z" },
  };
  const MEASURES = { precision: 0, AUC: 2 };
  const ROW = 32, TOP = 34, LEFT = 52, RIGHT = 14;
  const form = document.getElementById("explorer");
  const chart = document.getElementById("explorer-chart");

  // Offers `values`, and keeps the choice, or else `usual`, if it is among them.
  function choose(name, values, usual, label = (value) => value) {
    const select = form.elements[name];
    const chosen = [select.value, usual, values[0]].find((value) => values.includes(value));
    select.replaceChildren(...values.map((value) => new Option(label(value), value)));
    select.value = chosen;
    select.disabled = values.length < 2;
    return chosen;
  }

  function chosenSetting() {
    let settings = RESULTS.settings;
    const steps = [
      ["network", "netsci"],
      ["model", "sir", (model) => model.toUpperCase()],
      ["rate", "4 × threshold", (rate) => rate || "does not apply"],
      ["protocol", "single-source"],
    ];
    for (const [name, usual, label] of steps) {
      const values = [...new Set(settings.map((setting) => setting[name]))];
      const chosen = choose(name, name === "network" ? values.sort() : values, usual, label);
      settings = settings.filter((setting) => setting[name] === chosen);
    }
    return settings[0];
  }

  function add(parent, tag, attributes, text) {
    const element = parent.appendChild(document.createElementNS(chart.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    return element;
  }

  function draw(results, measure) {
    const rows = results.bayes ? [...CLASSES, "bayes"] : CLASSES;
    const width = chart.parentNode.clientWidth, bottom = TOP + ROW * rows.length;
    const x = (value) => LEFT + Math.min(Math.max(value, 0), 1) * (width - LEFT - RIGHT);
    chart.replaceChildren();
    chart.setAttribute("viewBox", `0 0 ${width} ${bottom + 44}`);
    for (const tick of [0, 0.2, 0.4, 0.6, 0.8, 1]) {
      add(chart, "path", { d: `M${x(tick)} ${TOP}V${bottom}`, class: "rule" });
      add(chart, "text", { x: x(tick), y: bottom + 14, "text-anchor": "middle" }, tick);
    }
    add(chart, "text", { x: x(0.5), y: bottom + 34, "text-anchor": "middle" }, measure);
    const mark = (kind, left, top) =>
      add(chart, "path", { d: KINDS[kind].marker, class: kind, transform: `translate(${left} ${top})` });
    let left = width < 450 ? 8 : LEFT;
    for (const kind of Object.keys(KINDS).slice(0, results.bayes ? 4 : 3)) {
      mark(kind, left, 12);
      left += 32 + add(chart, "text", { x: left + 11, y: 12 }, kind).getComputedTextLength();
    }
    rows.forEach((family, row) => {
      const y = TOP + ROW * (row + 0.5);
      add(chart, "path", { d: `M${x(0)} ${y}H${x(1)}`, class: "rule" });
      add(chart, "text", { x: LEFT - 10, y, "text-anchor": "end" }, family);
      for (const kind of family === "bayes" ? ["bayes"] : Object.keys(KINDS).slice(0, 3)) {
        const method = KINDS[kind].method?.(family) ?? kind;
        const { mean, margin } = results[method];
        add(chart, "path", { d: `M${x(mean - margin)} ${y}H${x(mean + margin)}`, class: kind });
        add(mark(kind, x(mean), y), "title", {}, `${method}: ${mean.toFixed(3)}`);
      }
    });
  }

  function update() {
    const setting = chosenSetting();
    const hasAuc = setting.methods.COS[MEASURES.AUC] !== null;
    const measure = choose("measure", Object.keys(MEASURES).slice(0, hasAuc ? 2 : 1));
    const place = MEASURES[measure];
    const ranked = Object.entries(setting.methods)
      .map(([method, row]) => ({ method, mean: row[place], margin: row[place + 1], logs: row[4] }))
      .filter(({ mean }) => mean !== null)
      .sort((a, b) => b.mean - a.mean);
    draw(Object.fromEntries(ranked.map((result) => [result.method, result])), measure);

    const beta = setting.beta === null ? "" : ` at β = ${+setting.beta.toPrecision(3)}`;
    document.getElementById("explorer-caption").textContent =
      `${RESULTS.titles[setting.network]}: ${setting.model.toUpperCase()}${beta}` +
      `${setting.capped ? " (capped)" : ""}, under ${setting.protocol}. ` +
      `The highest ${measure} is ${ranked[0].mean.toFixed(3)}, by ${ranked[0].method}.`;

    const table = document.getElementById("explorer-table");
    for (const heading of table.tHead.rows[0].cells) heading.removeAttribute("aria-sort");
    table.tBodies[0].replaceChildren();
    for (const { method, mean, margin, logs } of ranked) {
      const row = table.tBodies[0].insertRow();
      [method, mean.toFixed(3), margin.toFixed(3), logs].forEach((text, column) =>
        Object.assign(row.insertCell(), { textContent: text, className: column ? "number" : "" }),
      );
    }
  }

  form.addEventListener("change", update);
  let drawnWidth;
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width !== drawnWidth) requestAnimationFrame(update);
    drawnWidth = contentRect.width;
  }).observe(form);
  update();
})();

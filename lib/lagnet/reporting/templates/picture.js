// The drawing: which node is meant, and all of its neighbours that are there to be shown.

const picture = document.querySelector("#picture");
const circles = new Map([...document.querySelectorAll("#picture circle")].map((circle) => [+circle.dataset.node, circle]));
// In pixels. A finger is wider than a node.
const REACH = 20;
// In pixels. A label's box is larger than its letters.
const LABEL_MARGIN = 3;

// An edge that the drawing left out, as figures.html would have drawn it.
function addedEdge(row) {
  const shape = (tag, className) => {
    const made = document.createElementNS(picture.namespaceURI, tag);
    made.setAttribute("class", className);
    return made;
  };
  const [from, to] = [edges.source[row], edges.target[row]].map((end) =>
    ["cx", "cy"].map((axis) => parseFloat(circles.get(end).getAttribute(axis))));
  const group = shape("g", "edge near added");
  group.classList.toggle("false", cell(columnOf(edges, "true"), row) === "no");
  group.classList.toggle("known", cell(columnOf(edges, "known"), row) === "yes");
  group.classList.toggle("unclear", ["unclear", "against"].includes(cell(columnOf(edges, "direction"), row)));
  for (const [className, share] of data.edge === "arc" ? [["", 1], ["head", 0.65]] : [["", 1]]) {
    const line = group.appendChild(shape("line", className));
    ["x", "y"].forEach((axis, at) => {
      line.setAttribute(`${axis}1`, `${from[at]}%`);
      line.setAttribute(`${axis}2`, `${from[at] + share * (to[at] - from[at])}%`);
    });
  }
  return group;
}

// With no node, the whole drawing shows again.
function highlight(node) {
  if (!picture) return;
  const isDrawn = circles.has(node);
  const shown = isDrawn ? edgesOf(node).filter((row) => circles.has(otherEnd(row, node))) : [];
  const near = new Set([node, ...shown.map((row) => otherEnd(row, node))]);
  const missing = new Set(shown);
  for (const edge of picture.querySelectorAll(".edge")) {
    if (edge.matches(".added")) edge.remove();
    else edge.classList.toggle("near", missing.delete(+edge.dataset.row));
  }
  picture.querySelector("circle").before(...[...missing].map(addedEdge));
  for (const part of picture.querySelectorAll("[data-node]")) {
    part.classList.toggle("near", near.has(+part.dataset.node));
    part.classList.toggle("centre", +part.dataset.node === node);
  }
  picture.classList.toggle("focused", isDrawn);
  hideCrowdedLabels();
  document.querySelector("#pointed").replaceChildren(...remarkOn(node, shown.length));
}

// Of two labels that overlap, that of the centre stays, or else that of the better-connected node.
function hideCrowdedLabels() {
  for (const label of picture.querySelectorAll(".crowded")) label.classList.remove("crowded");
  const labels = ["text.centre", "text.near:not(.centre)"].flatMap((kind) => [...picture.querySelectorAll(kind)]);
  const kept = [];
  labels.map((label) => label.getBoundingClientRect()).forEach((box, at) => {
    const overlaps = (other) =>
      Math.min(box.right, other.right) - Math.max(box.left, other.left) > LABEL_MARGIN &&
      Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top) > LABEL_MARGIN;
    if (kept.some(overlaps)) labels[at].classList.add("crowded");
    else kept.push(box);
  });
}

function remarkOn(node, shown) {
  if (node === undefined) return [`Point at a node to see its neighbours. Choose it to list all its ${data.edge}s.`];
  const name = named(nodes.names[node], 30);
  if (!circles.has(node)) return [name, " is not in the drawing."];
  const absent = nodes.degree[node] - shown;
  const rest = absent
    ? `The drawing lacks the other end of ${number(absent)} of them. Choose the node to list them all.`
    : "All its neighbours are marked. Choose the node to list them.";
  return [name, ` has ${counted(nodes.degree[node], data.edge)}. ${rest}`];
}

// The node under the pointer, or else the one whose circle or label is nearest.
function nodeAt({ target, clientX: x, clientY: y }) {
  if (target.dataset.node) return +target.dataset.node;
  let [nearest, least] = [undefined, REACH];
  for (const part of picture.querySelectorAll("circle, text:not(.spare)")) {
    const { left, right, top, bottom, width } = part.getBoundingClientRect();
    const distance = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    if (width && distance < least) [nearest, least] = [+part.dataset.node, distance];
  }
  return nearest;
}

function listenToPicture(choose, restore) {
  [...circles.values()].forEach((circle, at) => {
    circle.setAttribute("role", "button");
    circle.tabIndex = at ? -1 : 0;
    circle.addEventListener("pointerenter", () => highlight(+circle.dataset.node));
    circle.addEventListener("focus", () => circle.matches(":focus-visible") && highlight(+circle.dataset.node));
    for (const kind of ["pointerleave", "blur"]) circle.addEventListener(kind, restore);
  });
  moveByArrows(picture, "circle");
  picture.addEventListener("click", (event) => choose(nodeAt(event)));
  picture.addEventListener("keydown", (event) => {
    if (!["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    choose(+event.target.dataset.node);
  });
}

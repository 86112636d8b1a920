// The chart of length against stops.

import { byId, extent, grouped, roundStep, shape } from "./dom.js";

/** @typedef {import("./result.js").Answer} Answer */

const [LEFT, RIGHT, TOP, BOTTOM] = [56, 18, 24, 40];

const nameOf = (answer) => `${answer.stop_count} stops, length ${grouped(answer.length)}`;

/**
 * The routes that no other beats in both length and stops, by ascending stops.
 * @type {(answers: Answer[]) => Answer[]}
 */
function unbeaten(answers) {
  const kept = [];
  for (const answer of answers.toSorted((a, b) => a.stop_count - b.stop_count || a.length - b.length)) {
    if (!kept.length || Number(answer.length) < Number(kept.at(-1).length)) kept.push(answer);
  }
  return kept;
}

/** @type {(values: number[], from: number, to: number, leastStep: number) => object} */
function axis(values, from, to, leastStep) {
  const [least, most] = extent(values);
  const step = Math.max(leastStep, roundStep((most - least || most / 10 || 1) / 2.5));
  const [first, last] = [Math.max(0, Math.ceil(least / step) - 1), Math.floor(most / step) + 1];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12))),
    pixel: (value) => from + ((to - from) * (value / step - first)) / (last - first),
  };
}

/** @type {(answers: Answer[], shown: Answer | null, choose: (answer: Answer) => void) => void} */
export function drawChart(answers, shown, choose) {
  const svg = byId("chart");
  if (!shown) return svg.replaceChildren();
  const best = unbeaten([shown, ...answers]);
  const points = best.includes(shown) ? best : [...best, shown];
  const [right, bottom] = [svg.clientWidth - RIGHT, svg.clientHeight - BOTTOM];
  const x = axis(points.map((point) => point.stop_count), LEFT, right, 1);
  const y = axis(points.map((point) => Number(point.length)), bottom, TOP, 0);
  const pixel = (point) => [x.pixel(point.stop_count), y.pixel(point.length)];
  const label = (text, x, y, anchor) => shape("text", { x, y, "text-anchor": anchor }, text);
  const focused = svg.querySelector(":focus")?.getAttribute("aria-label");
  svg.replaceChildren(
    ...y.ticks.flatMap((tick) => [
      shape("path", { class: "rule", d: `M${LEFT} ${y.pixel(tick)}H${right}` }),
      label(grouped(tick), LEFT - 8, y.pixel(tick) + 4, "end"),
    ]),
    ...x.ticks.map((tick) => label(grouped(tick), x.pixel(tick), bottom + 17, "middle")),
    label("Stops", (LEFT + right) / 2, bottom + 35, "middle"),
    label("Length", LEFT - 8, 11, "end"),
    shape("path", { class: "trend", d: `M${best.map(pixel).join("L")}` }),
  );
  for (const point of points) {
    const [[cx, cy], name] = [pixel(point), nameOf(point)];
    const button = { role: "button", tabindex: 0, "aria-label": name, "aria-pressed": point === shown };
    const mark = shape("circle", { class: "point", cx, cy, r: 5.5, ...button }, shape("title", {}, name));
    mark.addEventListener("click", () => choose(point));
    mark.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(point);
    });
    svg.append(mark);
    if (name === focused) mark.focus({ preventScroll: true });
  }
}

// Runs the surrogate's annual networks as Python's Surrogate.annual does, in double precision.

(() => {
  const form = document.getElementById("sliders");
  if (!form) return;
  const { inputs, networks, constants } = dataOf(form);
  const doubles = (text) => new Float64Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  for (const layer of networks.flatMap((network) => network.layers)) {
    layer.weights = doubles(layer.weights);
    layer.biases = doubles(layer.biases);
  }
  const controls = new Map([...form.querySelectorAll("[data-variable]")].map((one) => [one.dataset.variable, one]));

  function features({ table, low, high, period, base }, value) {
    if (table) return table[value];
    const seen = (x) => (base === null ? x : 1 / (base + x));
    if (!period) return [(2 * (seen(value) - seen(low))) / (seen(high) - seen(low)) - 1];
    const angle = (2 * Math.PI * value) / period;
    return [Math.sin(angle), Math.cos(angle), Math.sin(2 * angle), Math.cos(2 * angle)];
  }

  function runMember(layers, member, signal) {
    layers.forEach(({ shape: [, width, units], weights, biases }, depth) => {
      const sums = biases.slice(member * units, (member + 1) * units);
      for (let input = 0; input < width; input++) {
        const row = (member * width + input) * units;
        for (let unit = 0; unit < units; unit++) sums[unit] += signal[input] * weights[row + unit];
      }
      signal = depth < layers.length - 1 ? sums.map(Math.tanh) : sums;
    });
    return signal;
  }

  function predict(valueOf) {
    const signal = inputs.flatMap((input) => features(input, valueOf(input)));
    const annual = { ...constants };
    for (const { names, layers } of networks) {
      const members = Array.from({ length: layers[0].shape[0] }, (_, member) => runMember(layers, member, signal));
      names.forEach((name, at) => {
        annual[name] = Math.max(members.reduce((sum, outputs) => sum + outputs[at], 0) / members.length, 0);
      });
    }
    return annual;
  }

  function setting({ name, start }) {
    const control = controls.get(name);
    if (!control) return start;
    return Number(control.type === "checkbox" ? control.checked : control.value);
  }

  /** Three significant figures, or the whole number where that has more. */
  function worded(value) {
    const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
    return (Math.abs(value) < 1e-6 ? 0 : value).toLocaleString("en", digits);
  }

  function change(now, before) {
    if (worded(now) === worded(before)) return "–";
    const sign = now > before ? "+" : "−";
    // A share of next to nothing says nothing.
    if (now > 10 * before) return sign + worded(now - before);
    return `${sign}${Math.abs(100 * (now / before - 1)).toFixed(1)}%`;
  }

  const atStart = predict((input) => input.start);

  function show() {
    const annual = predict(setting);
    for (const row of form.querySelectorAll("[data-output]")) {
      const name = row.dataset.output;
      row.dataset.value = annual[name];
      row.querySelector("output").textContent = worded(annual[name]);
      row.querySelector(".change").textContent = change(annual[name], atStart[name]);
    }
    for (const reading of form.querySelectorAll("[data-unit]")) {
      const { unit } = reading.dataset;
      const value = worded(Number(reading.nextElementSibling.value));
      reading.textContent = unit === "°" ? value + unit : `${value} ${unit}`;
    }
  }

  form.addEventListener("input", show);
  form.addEventListener("reset", () => setTimeout(show));
  form.addEventListener("submit", (event) => event.preventDefault());
  show();
})();

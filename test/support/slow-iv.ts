// The IV statistics and bootstraps of Davidson and MacKinnon (2008) and Kaffo Melou (2014), as the papers write them.
// A model is { y, x, z, w }: the outcome, and lists of endogenous and exogenous regressors and of excluded instruments.
import { generalizedEigen } from "../../bindings/linalg/index.ts";
import { apply, dot, invert, outer, plus, range, scaled, sum, times, transpose } from "./matrix.ts";
import { centered, minus, product, regress } from "./regression.ts";

const combine = (rows, weights) => apply(transpose(rows), weights);
const pick = (v, rows) => rows.map((row) => v[row]);
const scale = (x, factor) => x.map((value) => value * factor);

function residualMaker(x) {
  if (x.length === 0) return (v) => v;
  const [{ inverse }, rows] = [invert(outer(x, x)), transpose(x)];
  return (v) => minus(v, apply(rows, apply(inverse, apply(x, v))));
}

function operators({ z, w }) {
  const [withoutZ, withoutAll] = [z, [...z, ...w]].map(residualMaker);
  return { withoutZ, withoutAll, onInstruments: (v) => minus(withoutZ(v), withoutAll(v)) };
}

export function slowFit(model, estimator = "2sls") {
  const { withoutZ, withoutAll, onInstruments } = operators(model);
  const [n, k, l] = [model.y.length, model.x.length, model.w.length];
  const [y, ...x] = [model.y, ...model.x].map(withoutZ);
  const all = [y, ...x];
  const least = () =>
    Math.min(...generalizedEigen(outer(all.map(onInstruments), all.map(onInstruments)), outer(all, all)).values);
  const kappa =
    estimator === "2sls" ? 1 : 1 / (1 - least()) - (estimator === "fuller" ? 1 / (n - l - model.z.length) : 0);
  const weights = x.map((v) => minus(v, withoutAll(v), kappa));
  const { inverse } = invert(outer(weights, x));
  const b = apply(inverse, apply(weights, y));
  const e = minus(y, combine(x, b));
  const scores = times(inverse, weights).map((row) => product(row, e));

  const a = dot(e, onInstruments(e)) / dot(e, e);
  const variance = dot(e, e) / (n - k);
  const purged = x.map((v) => minus(v, e, dot(e, v) / dot(e, e)));
  const errors = purged.map(withoutAll);
  const instruments = model.w.map(withoutZ);
  const inner = invert(outer(instruments, instruments)).inverse;
  const h = transpose(instruments).map((row) => dot(row, apply(inner, row)));
  const [lambda, phi] = [l / n, dot(h, h) / l];
  const bekker = scaled(
    plus(scaled(outer(purged.map(onInstruments), purged), (1 - a) ** 2), outer(errors, errors), a * a),
    variance,
  );
  const third = outer(
    x.map((v) => [
      dot(
        h.map((value) => value - lambda),
        onInstruments(v),
      ),
    ]),
    errors.map((v) => [dot(product(e, e), v) / n]),
  );
  const fourth = outer(
    errors.map((v) => v.map((value, i) => value * (e[i] ** 2 - variance))),
    errors,
  );
  const whole = plus(
    plus(plus(bekker, third), transpose(third)),
    fourth,
    (l * (phi - lambda)) / (n * (1 - 2 * lambda + lambda * phi)),
  );
  const bread = invert(plus(outer(x.map(onInstruments), x), outer(x, x), -a)).inverse;
  return {
    b,
    e,
    kappa,
    t: scaled(inverse, dot(e, e) / n),
    "robust-t": outer(scores, scores),
    bekker: times(bread, bekker, bread),
    "corrected-t": times(bread, whole, bread),
  };
}

export function slowStatistic(model, { statistic, estimator, contrast }, beta) {
  const { withoutZ, withoutAll, onInstruments } = operators(model);
  const degrees = model.y.length - model.z.length - model.w.length;
  const e = withoutZ(minus(model.y, combine(model.x, beta)));
  const unexplained = dot(e, withoutAll(e));
  if (statistic === "anderson-rubin") return (degrees * dot(e, onInstruments(e))) / model.w.length / unexplained;
  if (statistic === "kleibergen") {
    const g = model.x.map((v) => onInstruments(minus(v, e, dot(v, withoutAll(e)) / unexplained)));
    return (degrees * dot(e, regress(g, e).fitted)) / unexplained;
  }
  const fit = slowFit(model, estimator);
  if (statistic === "sargan") return (e.length * dot(fit.e, onInstruments(fit.e))) / dot(fit.e, fit.e);
  const gap = dot(contrast, minus(fit.b, beta));
  if (statistic === "estimate") return gap;
  const variance = dot(contrast, apply(fit[statistic], contrast));
  return gap / Math.sqrt(variance > 0 ? variance : dot(contrast, apply(fit.bekker, contrast)));
}

/** The coefficients, fit and errors of a scheme's population. `beta` is the restricted estimate. */
function population(model, { scheme, estimator, wholeNull }, beta) {
  const { withoutZ, withoutAll, onInstruments } = operators(model);
  const [n, l] = [model.y.length, model.w.length];
  const degrees = n - model.z.length - l;
  const f = Math.sqrt(n / degrees);
  const name = scheme.replace(/^w/, "");
  const restricted = !["ur", "standard", "mre-unrestricted"].includes(name);
  const center = restricted ? beta : slowFit(model, estimator).b;
  const e = withoutZ(minus(model.y, combine(model.x, center)));
  const u = restricted && wholeNull ? scale(e, Math.sqrt(n / (n - model.z.length))) : e;
  if (["ur", "standard", "rr"].includes(name))
    return {
      center,
      u,
      fits: model.x.map((v) => minus(v, withoutAll(v))),
      errors: model.x.map((v) => scale(withoutAll(v), name === "standard" ? 1 : f)),
    };
  const purged = model.x.map((v) => minus(v, e, dot(v, withoutAll(e)) / dot(e, withoutAll(e))));
  const fits = purged.map((v) => minus(v, withoutAll(v)));
  const errors = model.x.map((v, j) => minus(v, fits[j]));
  if (name === "re") return { center, u, fits, errors: errors.map((v) => scale(v, f)) };
  const g = onInstruments(purged[0]);
  if (name === "rec") {
    const concentration = dot(g, g) / (dot(errors[0], errors[0]) / n);
    const corrected = Math.max(
      0,
      concentration - l * (1 - dot(e, errors[0]) ** 2 / dot(e, e) / dot(errors[0], errors[0])),
    );
    return { center, u, fits: [scale(g, Math.sqrt(corrected / concentration))], errors: [scale(errors[0], f)] };
  }
  // The fit's moments Psi become Psi - l S, cut at zero in the basis that makes both diagonal.
  const strength = purged.map(onInstruments);
  const noise = scaled(outer(purged.map(withoutAll), purged.map(withoutAll)), 1 / degrees);
  const { values, vectors } = generalizedEigen(outer(strength, strength), noise);
  const shrunk = times(transpose(vectors), strength).map((row, j) =>
    scale(row, Math.sqrt(Math.max(1 - l / values[j], 0))),
  );
  return {
    center,
    u: scale(withoutAll(e), f),
    fits: times(noise, vectors, shrunk),
    errors: model.x.map((v) => scale(withoutAll(v), f)),
  };
}

/** The statistic of each resample, which is a list of multipliers or of rows. */
export function slowDraws(model, options, beta, resamples) {
  if (options.scheme === "pairs") {
    const { b } = slowFit(model, options.estimator);
    return resamples.map((rows) => {
      const drawn = (v) => pick(v, rows);
      return slowStatistic(
        { y: drawn(model.y), x: model.x.map(drawn), z: model.z.map(drawn), w: model.w.map(drawn) },
        options,
        b,
      );
    });
  }
  const { center, u, fits, errors } = population(model, options, beta);
  return resamples.map((draw) => {
    const resample = (v) => (options.scheme.startsWith("w") ? product(v, draw) : pick(centered(v), draw));
    const x = fits.map((fit, j) => minus(fit, resample(errors[j]), -1));
    return slowStatistic({ ...model, x, y: minus(resample(u), combine(x, center), -1) }, options, center);
  });
}

/** A sample with skewed errors of unequal variance, its columns by name, and the options that name them. */
export function simulateIv(random, { n = 67, endogenous = 1, instruments = 4, strength = 0.5, constant = true } = {}) {
  const [control, ...w] = random.matrix(1 + instruments, n);
  const u = random.vector(n).map((value, i) => (value + 0.3 * value * value) * (1 + 0.5 * Math.abs(w[0][i])));
  const x = range(endogenous).map((j) =>
    range(n).map((i) => 2 + strength * w[j][i] + 0.4 * control[i] + 0.5 * u[i] + random.normal()),
  );
  const y = range(n).map((i) => sum(x.map((v) => 0.5 * v[i])) - control[i] + u[i]);
  const named = (prefix, rows) => Object.fromEntries(rows.map((row, j) => [prefix + j, row]));
  return {
    model: { y, x, w, z: constant ? [y.map(() => 1), control] : [control] },
    data: { y, control, ...named("x", x), ...named("w", w) },
    columns: {
      outcome: "y",
      endogenous: Object.keys(named("x", x)),
      exogenous: ["control"],
      instruments: Object.keys(named("w", w)),
      constant,
    },
  };
}

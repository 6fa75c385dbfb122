export function twice(x: Float64Array): Float64Array {
  const y = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) store<f64>(y.dataStart + (i << 3), 2 * unchecked(x[i]));
  return y;
}

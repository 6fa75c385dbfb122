/** Draws for one trial of one experiment, by sfc32 (Doty-Humphrey's PractRand). They owe nothing to the library's generator. */
export function randomFor(label, trial) {
  let a = [...label].reduce((hash, character) => Math.imul(hash ^ character.codePointAt(0), 16777619), 1);
  let [b, c, counter] = [trial, 0x9e3779b9, 1];
  const word = () => {
    const output = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + output) | 0;
    return output >>> 0;
  };
  for (let step = 0; step < 20; step++) word();
  const uniform = () => (word() + 0.5) / 2 ** 32;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal, normals: (n) => Array.from({ length: n }, normal), seed: word() };
}

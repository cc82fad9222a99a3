// The page's data, and the unpacking of the arrays that pack.rs packed.

const report = JSON.parse(document.getElementById("data").textContent);
const runs = report.runs;
/** With one, the only run is its middle member. */
const ensemble = report.ensemble;

/** Undoes the base64, the deflating and the sorting of bytes by their place in a number. */
async function inflate(text, width) {
  const characters = atob(text);
  const deflated = new Uint8Array(characters.length);
  for (let at = 0; at < deflated.length; at++) deflated[at] = characters.charCodeAt(at);
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const bytes = new Uint8Array(planes.length);
  const count = planes.length / width;
  for (let plane = 0; plane < width; plane++) {
    for (let at = 0; at < count; at++) bytes[at * width + plane] = planes[plane * count + at];
  }
  return bytes.buffer;
}

async function singles(text) {
  return new Float32Array(await inflate(text, 4));
}

async function unpack({ low, high, log, data }) {
  const differences = new Uint16Array(await inflate(data, 2));
  const values = new Float64Array(differences.length);
  for (let at = 0, code = 0; at < values.length; at++) {
    code = (code + differences[at]) & 0xffff;
    const value = low + ((code - 1) / 65534) * (high - low);
    if (code === 0) values[at] = log ? 0 : NaN;
    else values[at] = log ? 10 ** value : value;
  }
  return values;
}

/** Gives each owner of curves a map from a vector's name to its units and values. */
async function unpackCurves(curves) {
  const { times, owners, data } = curves;
  curves.byPath = new Map(owners.map((owner) => [`${owner.group}/${owner.name}`, owner]));
  const all = await singles(data);
  let start = 0;
  const next = () => all.subarray(start, (start += times.length));
  for (const owner of owners) {
    owner.vectors = new Map(
      owner.vectors.map(([name, units]) => [name, { units, values: next() }]),
    );
  }
}

async function unpackColumns(table) {
  for (const name of Object.keys(table)) table[name] = await singles(table[name]);
}

function vectorOf(run, group, owner, name) {
  return run.curves?.byPath.get(`${group}/${owner}`)?.vectors.get(name);
}

/** The least and the greatest of the finite values. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** Days that are closer than this are the same day. */
const ROUNDING = 1e-9;

/** The first place in rising values that is not below one, or their count if there is none. */
function firstFrom(values, wanted) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < wanted - ROUNDING) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place in rising values that is nearest to one. */
function nearest(values, wanted) {
  const above = Math.max(0, Math.min(firstFrom(values, wanted), values.length - 1));
  return wanted - values[above - 1] < values[above] - wanted ? above - 1 : above;
}

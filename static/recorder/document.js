// A `gait-walk/1` document that grows by one sample at a time.

export function newDocument(uploadId, { test, pace, placement, aid }) {
  const sensor = { placement, time_s: [], acc: channel("m/s2"), gyr: channel("deg/s") };
  return { format: "gait-walk/1", upload_id: uploadId, test, pace, aid, sensors: [sensor] };
}

export function append(document, timeS, { acc, gyr }) {
  const [sensor] = document.sensors;
  if (!document.started_at) {
    document.started_at = new Date().toISOString();
    if (!gyr) delete sensor.gyr;
  }
  if (sensor.gyr && !gyr) return;
  sensor.time_s.push(round(timeS, 4));
  push(sensor.acc, acc, 3);
  if (sensor.gyr) push(sensor.gyr, gyr, 2);
}

export const durationS = (document) => document.sensors[0].time_s.at(-1) ?? 0;

const channel = (unit) => ({ unit, x: [], y: [], z: [] });
const round = (value, decimals) => Number(value.toFixed(decimals));

function push(columns, values, decimals) {
  [columns.x, columns.y, columns.z].forEach((column, axis) => column.push(round(values[axis], decimals)));
}

// What was chosen or dropped, as uploads: each a `file` and its `path`, folders included.

export function chosenFiles(picker) {
  const uploads = [...picker.files].map((file) => ({ file, path: file.webkitRelativePath || file.name }));
  return uploads.filter(({ path }) => !/(^|\/)\./.test(path));
}

// It stops soon after `most`, as a whole disk may have been dropped.
export async function droppedFiles(dataTransfer, most) {
  const entries = [...dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (entries.length === 0) return chosenFiles(dataTransfer);
  const found = [];
  async function collect(entry) {
    if (entry.name.startsWith(".") || found.length > most) return;
    if (entry.isFile) {
      const file = await new Promise((resolve, reject) => entry.file(resolve, reject));
      found.push({ file, path: entry.fullPath.slice(1) });
      return;
    }
    const reader = entry.createReader();
    for (;;) { // a folder is listed a batch at a time
      const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
      if (batch.length === 0 || found.length > most) return;
      for (const member of batch) await collect(member);
    }
  }
  for (const entry of entries) await collect(entry);
  return found;
}

// Without those already listed. Where another visit's files have the same names, they get a folder of their own.
export function withOwnPaths(chosen, listed) {
  const same = (one, other) => one.path === other.path && ["size", "lastModified"].every((key) => one.file[key] === other.file[key]);
  const fresh = chosen.filter((upload) => !listed.some((other) => same(upload, other)));
  fresh.sort((one, other) => one.path.localeCompare(other.path, undefined, { numeric: true }));
  const taken = new Set(listed.map(({ path }) => path));
  const moved = (path, copy) => (copy > 1 ? `(${copy})/${path}` : path);
  let first = 1;
  while (fresh.some(({ path }) => taken.has(moved(path, first)))) first += 1;
  return fresh.map(({ file, path }) => {
    let copy = first;
    while (taken.has(moved(path, copy))) copy += 1;
    taken.add(moved(path, copy));
    return { file, path: moved(path, copy) };
  });
}

/** What every writable store must do. */
import { beforeEach, expect, test } from "vitest";
import type { Store } from "../../lib/store/store.ts";

export const bytesOf = (text) => new TextEncoder().encode(text);

/** Bytes that differ from place to place, so that a wrong offset shows. */
export function pattern(length) {
  const words = Uint32Array.from({ length: Math.ceil(length / 4) }, (_, i) => Math.imul(i + 1, 0x9e3779b1));
  return new Uint8Array(words.buffer, 0, length);
}

export const same = (a, b) => Buffer.compare(a, b) === 0;

export async function drain(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

export async function textAt(store, url) {
  const found = await store.get(url);
  return found && new TextDecoder().decode(found.bytes);
}

export async function stageText(store, url, text, options) {
  const upload = store.create(url, options);
  await upload.write(bytesOf(text));
  return JSON.parse(JSON.stringify(await upload.stage()));
}

/** `fresh` gives a store and an empty folder in it, ending in a slash. */
export function storeContract(fresh) {
  let store: Store;
  let root: string;
  beforeEach(async () => {
    ({ store, root } = await fresh());
  });
  const names = async (options) => (await store.list(root, options)).files.map(({ url }) => url.slice(root.length));

  test("a file is read back as it was put, under one version however it is found", async () => {
    expect(await store.put(`${root}a/b/c`, bytesOf("hello"))).toBe(true);
    const { bytes, file } = await store.get(`${root}a/b/c`);
    expect(bytes).toEqual(bytesOf("hello"));
    expect(file).toEqual({ url: `${root}a/b/c`, size: 5, etag: expect.any(String) });
    expect(await store.head(file.url)).toEqual(file);
    expect((await store.list(`${root}a/b`)).files).toEqual([file]);
  });

  test("what is missing is null or empty, and a folder is not a file", async () => {
    await store.put(`${root}a/b`, bytesOf("x"));
    for (const name of ["nothing", "a", "a/", "a/b/c"]) {
      expect(await store.head(root + name)).toBeNull();
      expect(await store.get(root + name)).toBeNull();
    }
    expect(await store.list(`${root}nothing/`)).toEqual({ files: [], folders: [] });
    expect(await store.list(`${root}a/b`)).toEqual({ files: [], folders: [] });
    await expect(store.read({ url: `${root}nothing`, size: 3 }, [{ start: 0, end: 3 }])).rejects.toMatchObject({
      code: "NOT_FOUND",
    });
  });

  test("an empty file can be put, uploaded, staged and read", async () => {
    await store.put(`${root}put`, new Uint8Array());
    await store.create(`${root}finished`).finish();
    await store.publish(await store.create(`${root}staged`).stage());
    expect(await names()).toEqual(["finished", "put", "staged"]);
    for (const file of (await store.list(root)).files) {
      expect(await textAt(store, file.url)).toBe("");
      expect(await store.read(file, [{ start: 0, end: 0 }])).toEqual([new Uint8Array()]);
      expect(await drain(store.stream(file))).toHaveLength(0);
    }
  });

  test("a listing is sorted, tells files from folders, and keeps out a sibling with a longer name", async () => {
    for (const name of ["d/b", "d/a", "d/k=1/x", "d/k=1/deep/y", "d2/z"]) await store.put(root + name, bytesOf(name));
    const flat = await store.list(`${root}d`);
    expect(flat.files.map(({ url }) => url)).toEqual([`${root}d/a`, `${root}d/b`]);
    expect(flat.folders).toEqual([`${root}d/k=1/`]);
    expect(await names({ recursive: true })).toEqual(["d/a", "d/b", "d/k=1/deep/y", "d/k=1/x", "d2/z"]);
  });

  test("names may hold spaces, signs and any script", async () => {
    const odd = ["a b+c", "100%", "%41", "q?x=1#y", "<&>'\"", "Zürich 東京 🌍", "tab\there", " lead", "k=a%2Fb/p"];
    for (const name of odd) await store.put(root + name, bytesOf(name));
    expect(await names({ recursive: true })).toEqual(odd.toSorted());
    for (const name of odd) expect(await textAt(store, root + name)).toBe(name);
    await store.delete(odd.map((name) => root + name));
    expect(await names({ recursive: true })).toEqual([]);
  });

  test("ranges come back in the order asked, aligned, however they overlap", async () => {
    const data = pattern(3_000_000);
    await store.put(`${root}f`, data);
    const file = await store.head(`${root}f`);
    const edges = [
      [2_999_990, 3_000_000],
      [3, 11],
      [5, 70_001],
      [9, 9],
      [3, 11],
      [1_500_001, 2_900_000],
    ];
    const read = await store.read(
      file,
      edges.map(([start, end]) => ({ start, end })),
    );
    expect(read.map((bytes, i) => same(bytes, data.subarray(...edges[i])))).toEqual(edges.map(() => true));
    expect(read.map((bytes) => bytes.byteOffset % 8)).toEqual(edges.map(() => 0));
    expect(same(await drain(store.stream(file)), data)).toBe(true);
    expect(same(await drain(store.stream(file, { start: 7, end: 2_500_003 })), data.subarray(7, 2_500_003))).toBe(true);
  });

  test("a file that is not pinned may be longer than the caller knows", async () => {
    await store.put(`${root}f`, bytesOf("longer"));
    expect(await store.read({ url: `${root}f`, size: 4 }, [{ start: 0, end: 4 }])).toEqual([bytesOf("long")]);
  });

  test("a range past the end is refused before it is allocated", async () => {
    await store.put(`${root}f`, bytesOf("short"));
    const file = await store.head(`${root}f`);
    for (const range of [
      { start: 0, end: 2 ** 45 },
      { start: -8, end: 2 },
      { start: 4, end: 2 },
    ]) {
      await expect(store.read(file, [range])).rejects.toThrow(/f is cut short or damaged: it has 5 bytes/);
    }
  });

  test("a pinned file that is replaced or deleted is not read", async () => {
    await store.put(`${root}f`, bytesOf("one"));
    const file = await store.head(`${root}f`);
    const changed = { code: "INPUT_CHANGED", message: expect.stringContaining(file.url) };
    await store.put(file.url, bytesOf("two"));
    await expect(store.read(file, [{ start: 0, end: 3 }])).rejects.toMatchObject(changed);
    await expect(drain(store.stream(file))).rejects.toMatchObject(changed);
    await store.delete([file.url]);
    await expect(store.read(file, [{ start: 0, end: 3 }])).rejects.toMatchObject(changed);
  });

  test("of writers that race to create a file, one wins", async () => {
    // LocalStack makes a key's lock on its first write, refused or not. Racers may each make one, and lose the bytes.
    expect(await store.put(`${root}f`, bytesOf("x"), { ifMatch: '"0"' })).toBe(false);
    const texts = ["a", "b", "c", "d", "e"];
    const won = await Promise.all(texts.map((text) => store.put(`${root}f`, bytesOf(text), { ifAbsent: true })));
    expect(texts.filter((_, i) => won[i])).toEqual([await textAt(store, `${root}f`)]);
  });

  test("a version can be replaced once, and a missing file never", async () => {
    await store.put(`${root}f`, bytesOf("0"));
    const { etag } = await store.head(`${root}f`);
    const texts = ["a", "b", "c", "d", "e"];
    const won = await Promise.all(texts.map((text) => store.put(`${root}f`, bytesOf(text), { ifMatch: etag })));
    expect(texts.filter((_, i) => won[i])).toEqual([await textAt(store, `${root}f`)]);
    expect(await store.put(`${root}missing`, bytesOf("x"), { ifMatch: etag })).toBe(false);
    expect(await names()).toEqual(["f"]);
  });

  test("a large upload appears only when finished, with its chunks in order", async () => {
    const data = pattern(18_000_000);
    const upload = store.create(`${root}big`);
    const cuts = [0, 10, 20, 100_000, 100_001, 17_000_000, 17_000_500, data.length];
    for (let i = 1; i < cuts.length; i++) await upload.write(data.subarray(cuts[i - 1], cuts[i]));
    expect(await names()).toEqual([]);
    const file = await upload.finish();
    expect(file).toEqual(await store.head(`${root}big`));
    expect(same((await store.read(file, [{ start: 0, end: data.length }]))[0], data)).toBe(true);
  });

  test("an aborted upload leaves the old file", async () => {
    await store.put(`${root}f`, bytesOf("old"));
    const upload = store.create(`${root}f`);
    await upload.write(pattern(9_000_000));
    await upload.abort();
    await expect(upload.finish()).rejects.toThrow(/aborted/);
    expect(await textAt(store, `${root}f`)).toBe("old");
  });

  test("a staged file is unseen until published, and may be published twice and then discarded", async () => {
    const staged = await stageText(store, `${root}new/f`, "rows");
    expect(await store.list(root)).toEqual({ files: [], folders: [] });
    for (const condition of [{ ifAbsent: true }, { ifAbsent: true }, undefined]) {
      expect(await store.fork().publish(staged, condition)).toBe(true);
    }
    await store.discard(staged);
    expect(await textAt(store, staged.url)).toBe("rows");
  });

  test("publishing replaces a file, unless told not to", async () => {
    await store.put(`${root}f`, bytesOf("old"));
    expect(await store.publish(await stageText(store, `${root}f`, "one"), { ifAbsent: true })).toBe(false);
    expect(await textAt(store, `${root}f`)).toBe("old");
    expect(await store.publish(await stageText(store, `${root}f`, "two"))).toBe(true);
    expect(await textAt(store, `${root}f`)).toBe("two");
  });

  test("a discarded file cannot be published, even over a file of the same size", async () => {
    const staged = await stageText(store, `${root}f`, "new");
    await store.discard(staged);
    await store.discard(staged);
    await store.put(`${root}f`, bytesOf("old"));
    await expect(store.publish(staged)).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  test("a sweep discards the staged files of the given owners only", async () => {
    const mine = await stageText(store, `${root}out/part-job1-0`, "a", { owner: "job1" });
    const theirs = await stageText(store, `${root}out/part-job12-0`, "b", { owner: "job12" });
    await store.sweep(`${root}out/`, ["job1"]);
    await expect(store.publish(mine)).rejects.toMatchObject({ code: "NOT_FOUND" });
    expect(await store.publish(theirs)).toBe(true);
  });

  test("deleting passes over what is missing and spares a folder with files", async () => {
    for (const name of ["a", "b", "d/c"]) await store.put(root + name, bytesOf(name));
    await store.delete([`${root}a`, `${root}missing`, `${root}d/`]);
    await store.delete([]);
    expect(await names({ recursive: true })).toEqual(["b", "d/c"]);
  });

  test("a fork counts its own requests", async () => {
    await store.put(`${root}other`, bytesOf("x"));
    const fork = store.fork();
    await fork.put(`${root}f`, bytesOf("12345"));
    const { files } = await fork.list(root);
    await fork.read(files[0], [
      { start: 0, end: 2 },
      { start: 2, end: 4 },
    ]);
    expect(fork.traffic).toEqual({ get: 1, put: 1, list: 1, bytesRead: 4, retries: 0 });
    expect(store.traffic.put).toBe(1);
  });
}

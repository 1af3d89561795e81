// The files that the user drops or chooses. One from a folder is named by its path.

/** No project has more, and a whole disk must not be walked. */
const MOST = 5000;

function renamed(file: File, path: string): File {
  return path && path !== file.name ? new File([file], path) : file;
}

async function children(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const all: FileSystemEntry[] = [];
  // A reader gives a hundred entries at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve) =>
      reader.readEntries(resolve, () => resolve([])),
    );
    if (batch.length === 0) return all;
    all.push(...batch);
  }
}

async function collect(entry: FileSystemEntry, files: File[]): Promise<void> {
  if (files.length >= MOST || entry.name.startsWith(".") || entry.name === "node_modules") return;
  if (entry.isDirectory) {
    for (const child of await children(entry as FileSystemDirectoryEntry)) await collect(child, files);
    return;
  }
  const file = await new Promise<File | undefined>((resolve) =>
    (entry as FileSystemFileEntry).file(resolve, () => resolve(undefined)),
  );
  if (file) files.push(renamed(file, entry.fullPath.slice(1)));
}

/** Must be called while the drop's event is being handled, as its items are gone afterwards. */
export async function droppedFiles(data: DataTransfer): Promise<File[]> {
  const items = [...data.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files: File[] = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await collect(entry, files);
    else if (file) files.push(file);
  }
  return files;
}

export async function chosenFiles(input: HTMLInputElement): Promise<File[]> {
  return [...(input.files ?? [])].slice(0, MOST).map((file) => renamed(file, file.webkitRelativePath));
}

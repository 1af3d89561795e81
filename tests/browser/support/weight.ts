// What the built site weighs on a host that compresses it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

/** The files that must have come before the editor takes typing. */
export const FIRST_FILES = ["index.html", "page.css", "page.js", "icon.svg"];

export function allFiles(): string[] {
  const entries = readdirSync("dist", { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((file) => join(file.parentPath, file.name).slice("dist/".length));
}

export function gzippedKilobytes(files: string[]): number {
  return files.reduce((sum, file) => sum + gzipSync(readFileSync(join("dist", file))).length, 0) / 1000;
}

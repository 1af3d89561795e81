// A picture as PNG, for slide programs that take no SVG.
import { download } from "./glue";

/** A picture is drawn this many times its size, so that it stays sharp on a projector. */
const SCALE = 3;
/** Safari draws no canvas of more pixels, or with a longer side. */
const MAX_PIXELS = 16_000_000;
const MAX_SIDE = 16_000;

async function rasterise(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const { naturalWidth: width, naturalHeight: height } = image;
  const scale = Math.min(SCALE, Math.sqrt(MAX_PIXELS / (width * height)), MAX_SIDE / Math.max(width, height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.floor(width * scale);
  canvas.height = Math.floor(height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, "image/png"));
  if (!png) throw new Error("the picture is too large");
  return png;
}

export async function downloadPng(name: string, svg: string): Promise<void> {
  download(name, "image/png", await rasterise(svg));
}

/** Safari allows this only within the click, so the clipboard is given the promise of the picture. */
export async function copyPng(svg: string): Promise<void> {
  await navigator.clipboard.write([new ClipboardItem({ "image/png": rasterise(svg) })]);
}

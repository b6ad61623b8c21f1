import { CanvasTexture } from 'three';

/** A soft white dot. Added to the picture, it passes for bloom at none of the cost. */
export const glowTexture = paintGlow(64);

function paintGlow(sizePx: number): CanvasTexture {
  const canvas = Object.assign(document.createElement('canvas'), { width: sizePx, height: sizePx });
  const context = canvas.getContext('2d')!;
  const centre = sizePx / 2;
  const gradient = context.createRadialGradient(centre, centre, 0, centre, centre, centre);
  gradient.addColorStop(0.1, '#fff');
  gradient.addColorStop(0.3, '#fff6');
  gradient.addColorStop(0.6, '#fff1');
  gradient.addColorStop(1, '#fff0');
  context.fillStyle = gradient;
  context.fillRect(0, 0, sizePx, sizePx);
  return new CanvasTexture(canvas);
}

import type { RefObject } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { onThemeChange, readTheme, type Theme } from './theme';

type Mount = (canvas: HTMLCanvasElement, theme: Theme, width: number, height: number) => () => void;

/** Mounts a chart on a canvas that fills its parent, and mounts it afresh when the size, the theme or `inputs` change. */
export function useCanvas(mount: Mount, inputs: unknown[]): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const element = canvas.current;
    const parent = element?.parentElement;
    if (!element || !parent) return undefined;
    let unmount: (() => void) | undefined;
    const remount = () => {
      unmount?.();
      unmount = mount(element, readTheme(), parent.clientWidth, parent.clientHeight);
    };
    // The observer reports once at the start, which does the first mount.
    const observer = new ResizeObserver(remount);
    observer.observe(parent);
    const unsubscribe = onThemeChange(remount);
    return () => {
      observer.disconnect();
      unsubscribe();
      unmount?.();
    };
  }, inputs);
  return canvas;
}

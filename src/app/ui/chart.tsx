import type * as PlotLibrary from '@observablehq/plot';
import { useEffect, useRef, useState } from 'preact/hooks';

export type Plot = typeof PlotLibrary;

interface ChartProps {
  label: string;
  /** The chart is drawn again when one of these changes, or its size. */
  inputs: readonly unknown[];
  options(plot: Plot): PlotLibrary.PlotOptions;
  /** Receives the horizontal value under a click or a drag. */
  onPointAt?(x: number): void;
}

/** A plot that fills its box. The library loads after the first picture is up. */
export function Chart({ label, inputs, options, onPointAt }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const figure = useRef<PlotLibrary.Plot | null>(null);
  const [library, setLibrary] = useState<Plot>();
  const [[width, height], setSize] = useState([0, 0]);

  useEffect(() => {
    void import('@observablehq/plot').then(setLibrary);
    const resizes = new ResizeObserver(([{ contentRect }]) =>
      setSize([contentRect.width, contentRect.height]),
    );
    if (box.current) resizes.observe(box.current);
    return () => resizes.disconnect();
  }, []);

  useEffect(() => {
    if (!library || width === 0 || height === 0) return;
    const drawn = library.plot({
      width,
      height,
      style: { font: 'inherit', overflow: 'visible' },
      ...options(library),
    });
    figure.current = drawn;
    box.current?.replaceChildren(drawn);
  }, [library, width, height, ...inputs]);

  function point({ buttons, clientX }: PointerEvent) {
    if (buttons !== 1 || !box.current) return;
    onPointAt?.(figure.current?.scale('x')?.invert?.(clientX - box.current.getBoundingClientRect().left));
  }

  return (
    <div ref={box} class="chart" role="img" aria-label={label} onPointerDown={point} onPointerMove={point} />
  );
}

/** Strokes on a 16 × 16 grid. */
const PATHS = {
  camera: 'M2 5h2.5l1-2h5l1 2H14v8H2zM8 6.75a2 2 0 1 0 0 4 2 2 0 0 0 0-4',
  check: 'M3 8.5l3.5 3.5L13 4.5',
  close: 'M4 4l8 8M12 4l-8 8',
  download: 'M8 2v8M4.5 7L8 10.5 11.5 7M2.5 13.5h11',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  folder: 'M2 3.5h4L7.5 5H14v7.5H2z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  pin: 'M8 14s4.5-4.2 4.5-7.5a4.5 4.5 0 0 0-9 0C3.5 9.8 8 14 8 14zM8 5a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3',
  play: 'M5 3l8 5-8 5z',
  warning: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.01',
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

import type { ComponentChildren } from 'preact';
import { cssColor, type Rgb } from '../viewer/paint.js';
import { lineage, nestedOrder } from '../viewer/region-paint.js';
import type { RegionSummary } from '../workers/shape-service.js';
import { formatShare } from './format.js';
import { ListBox } from './list-box.js';

/** Deeper regions are indented no further, or a ladder of rings would leave the panel. */
const MOST_INDENTS = 5;

export const NO_REGIONS = 'No neck or limb was found. Try another scale or preset.';

export function Swatch({ color }: { color: Rgb }) {
  return <span class="swatch" style={{ background: cssColor(color) }} />;
}

interface RegionListProps {
  regions: readonly RegionSummary[];
  colors: readonly Rgb[];
  selected: number | null;
  onSelect(region: number | null): void;
  onHover(region: number | null): void;
  nameOf?(region: number): string;
  /** The last column. */
  heading: string;
  detailOf(region: number): ComponentChildren;
}

/** The regions, each under the one that holds it. */
export function RegionList({ regions, colors, nameOf, heading, detailOf, ...selection }: RegionListProps) {
  if (regions.length === 0) return <p class="muted">{NO_REGIONS}</p>;
  return (
    <>
      <div class="row heading" aria-hidden="true">
        <span class="grow" />
        <span class="figure">Area</span>
        <span class="figure wide">{heading}</span>
      </div>
      <ListBox label="Regions" items={nestedOrder(regions)} {...selection}>
        {(region) => (
          <div class="row" style={{ '--depth': Math.min(lineage(regions, region).length - 1, MOST_INDENTS) }}>
            <Swatch color={colors[region]} />
            <span class="grow">{nameOf?.(region) ?? `Region ${region}`}</span>
            <span class="figure">{formatShare(regions[region].share)}</span>
            <span class="figure wide">{detailOf(region)}</span>
          </div>
        )}
      </ListBox>
    </>
  );
}

import type { Match } from '../../index.js';
import { Icon } from '../ui/icon.js';
import { ListBox } from '../ui/list-box.js';
import { NO_REGIONS, Swatch } from '../ui/region-list.js';
import { Notes } from '../ui/status.js';
import type { Rgb } from '../viewer/paint.js';

/** Says why a shape has nothing to match. */
export function NoRegions({ name, warnings }: { name: string; warnings: readonly string[] }) {
  return <Notes warning notes={[`${name} has no regions. ${warnings.join(' ') || NO_REGIONS}`]} />;
}

export function Unrelated({ pinned }: { pinned: boolean }) {
  return (
    <div class="notice" role="status">
      <Icon name="warning" />
      <span class="grow">
        <strong>These shapes seem unrelated.</strong>{' '}
        {pinned
          ? 'The map follows your pins, and is a guess between them.'
          : 'The map and the matches mean little. If they are of one kind, pin a few pairs of points.'}
      </span>
    </div>
  );
}

interface MatchListProps {
  matches: readonly Match[];
  /** Of the left shape's regions. */
  colors: readonly Rgb[];
  selected: number | null;
  onSelect(pair: number | null): void;
  onHover(pair: number | null): void;
}

export function MatchList({ matches, colors, ...selection }: MatchListProps) {
  if (matches.length === 0) return null;
  return (
    <>
      <div class="row heading" aria-hidden="true">
        <span class="swatch blank" />
        <span class="side">Left</span>
        <span class="side grow">Right</span>
        <span class="figure wide">Confidence</span>
      </div>
      <ListBox label="Matches" items={[...matches.keys()]} {...selection}>
        {(pair) => {
          const { region, match, ambiguous, confidence, doubtful } = matches[pair];
          return (
            <div class="row">
              <Swatch color={colors[region]} />
              <span class="side">{region}</span>
              <span class="side grow">{match}</span>
              {doubtful && (
                <span class="tag warning" title={ambiguous ? 'Its mirror image fits as well' : undefined}>
                  doubtful
                </span>
              )}
              <span class="figure wide">{confidence.toFixed(2)}</span>
            </div>
          );
        }}
      </ListBox>
    </>
  );
}

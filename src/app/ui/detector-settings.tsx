import type { ComponentChildren } from 'preact';
import { DEFAULTS, WEIGHTS, type ResolvedOptions, type WeightName } from '../../index.js';
import type { Session } from '../state/session.js';
import { PAPER } from '../state/settings.js';
import { CheckField, NumberField, Section, SelectField } from './fields.js';

const WEIGHT_NAMES = Object.keys(WEIGHTS) as WeightName[];
const PRESET_WEIGHT = '';

interface DetectorSettingsProps {
  session: Session;
  /** What the last detection used: it fills the fields that are left empty. */
  resolved?: Partial<ResolvedOptions>;
  /** For a view that sets the scale itself. */
  withoutTime?: boolean;
  /** A view's own further settings. */
  children?: ComponentChildren;
}

export function WeldSettings({ session }: { session: Session }) {
  const { change } = session;
  const options = session.options.value;
  return (
    <>
      <CheckField
        label="Weld open edges"
        hint="Joins loose triangles and texture seams where their positions are equal to within rounding"
        value={options.weld ?? DEFAULTS.weld}
        onChange={(weld) => change({ weld, weldTolerance: undefined })}
      />
      {options.weld !== false && (
        <NumberField
          label="Weld tolerance"
          hint="The widest gap to weld, in the file's units"
          placeholder="rounding"
          value={options.weldTolerance}
          onChange={(weldTolerance) => change({ weldTolerance })}
        />
      )}
    </>
  );
}

export function DetectorSettings({
  session,
  resolved = {},
  withoutTime = false,
  children,
}: DetectorSettingsProps) {
  const { change } = session;
  const options = session.options.value;
  const weight = options.weight ?? (resolved.weight === 'own' ? undefined : resolved.weight);
  const used = (value: number | null | undefined, otherwise = 'auto') =>
    typeof value === 'number' ? String(Number(value.toPrecision(4))) : otherwise;
  const usualScale = options.preset === 'paper' || options.time !== undefined ? null : DEFAULTS.scale;
  const { backend, precision, ...changed } = options;

  /** On most meshes the paper's own time finds nothing, so its scale comes and goes with the preset. */
  function choosePreset(preset: 'default' | 'paper') {
    const { time, scale } = options;
    if (preset === 'paper')
      change({ preset, scale: scale ?? (time === undefined ? PAPER.scale : undefined) });
    else change({ preset: undefined, scale: scale === PAPER.scale ? undefined : scale });
  }

  return (
    <Section title="Detector">
      <SelectField
        label="Preset"
        hint="The rule for regions, and the value of each setting that is left empty"
        choices={['default', 'paper'] as const}
        value={options.preset ?? DEFAULTS.preset}
        onChange={choosePreset}
      />
      <SelectField
        label="Weight"
        hint="The function whose level sets are searched for stable regions"
        choices={[PRESET_WEIGHT, ...WEIGHT_NAMES] as const}
        labelOf={(name) => name || (!options.weight && weight ? `${weight} (auto)` : 'auto')}
        value={options.weight ?? PRESET_WEIGHT}
        onChange={(name) => change({ weight: name || undefined })}
      />
      {!withoutTime && (
        <NumberField
          label="Scale"
          hint="The diffusion time as a share of the area: smaller finds finer parts"
          placeholder={used(resolved.scale ?? usualScale)}
          value={options.scale}
          onChange={(scale) => change({ scale, time: undefined })}
        />
      )}
      <details>
        <summary>More settings</summary>
        {!withoutTime && (
          <NumberField
            label="Time"
            hint="The diffusion time in the file's units squared, instead of the scale"
            placeholder={used(resolved.time)}
            value={options.time}
            onChange={(time) => change({ time, scale: undefined })}
          />
        )}
        <NumberField
          label="k"
          hint="How many eigenpairs, the constant one included"
          placeholder={used(resolved.k)}
          min={2}
          value={options.k}
          onChange={(k) => change({ k })}
        />
        <NumberField
          label="Max score"
          hint="Keeps only regions whose score is below this"
          placeholder={used(resolved.maxScore, 'none')}
          value={options.maxScore}
          onChange={(maxScore) => change({ maxScore })}
        />
        <NumberField
          label="Max regions"
          hint="Keeps this many regions at most, by confidence"
          placeholder="all"
          min={1}
          value={options.maxRegions}
          onChange={(maxRegions) => change({ maxRegions })}
        />
        <NumberField
          label="Max vertices"
          hint="Computes on a simplified mesh, and maps the regions back"
          placeholder="all"
          min={4}
          value={options.maxVertices}
          onChange={(maxVertices) => change({ maxVertices })}
        />
        {weight?.includes('sihk') && !weight.includes('norm') && (
          <SelectField
            label="Frequency"
            choices={DEFAULTS.frequencies}
            value={options.frequency ?? DEFAULTS.frequency}
            onChange={(frequency) => change({ frequency })}
          />
        )}
        {weight && WEIGHTS[weight] === 'vertices' && (
          <SelectField
            label="Grow from"
            choices={['maxima', 'minima'] as const}
            value={options.growFrom ?? DEFAULTS.growFrom}
            onChange={(growFrom) => change({ growFrom })}
          />
        )}
        <SelectField
          label="Laplacian"
          choices={['cotangent', 'delaunay'] as const}
          value={options.laplacian ?? resolved.laplacian ?? DEFAULTS.laplacian}
          onChange={(laplacian) => change({ laplacian })}
        />
        <SelectField
          label="Mass"
          choices={['barycentric', 'voronoi'] as const}
          value={options.mass ?? resolved.mass ?? DEFAULTS.mass}
          onChange={(mass) => change({ mass })}
        />
        <WeldSettings session={session} />
        {children}
      </details>
      {Object.keys(changed).length > 0 && (
        <button class="link" onClick={() => session.setOptions({ backend, precision })}>
          Reset to the defaults
        </button>
      )}
    </Section>
  );
}

// Scripts depend on these flags and fields. Add to the lists; never take away.
import { describe, expect, it } from 'vitest';
import { FULL } from '../support/shared.js';
import { folderWith, run } from './support/command.js';
import { poses } from './support/meshes.js';

const TIME = '--preset --scale --time';
const RULE = '--weight --frequency --grow-from --max-score --max-regions';
const POINTS = '--descriptor --hks-times --frequencies --energies';
const SOLVER =
  '-k --mass --boundary --mask --laplacian --max-vertices --no-weld --weld-tolerance --cache --backend --precision --threads';
const BATCH = '--list --shard --resume --json --out';
const DESCRIPTION = `${TIME} ${RULE} ${POINTS} --vocabulary ${SOLVER}`;

const FLAGS = {
  detect: `${TIME} ${RULE} --weight-file ${SOLVER} ${BATCH} --format --region-meshes`,
  spectrum: `${TIME} ${SOLVER} ${BATCH} --format --part --normalize`,
  info: `--mask --no-weld --weld-tolerance --backend --precision --threads ${BATCH}`,
  sweep: `--scales --times --preset ${RULE} ${SOLVER} ${BATCH}`,
  segment: `--count --no-weld --weld-tolerance --backend --precision --threads ${BATCH} --format --solids`,
  describe: `${DESCRIPTION} --weight-file ${BATCH} --format --region-meshes`,
  match: `--template --one-to-one --no-one-to-one ${DESCRIPTION} --weight-file --list --resume --json --out`,
  correspond: `--template --landmarks --mirror --labels --values --marks ${TIME} ${SOLVER.replace(' --boundary', '')} ${BATCH} --format`,
  index: `${DESCRIPTION} ${BATCH}`,
  search: `--index --region --vertex --count --exclude ${DESCRIPTION} --json`,
  vocabulary: `--words --sigma --seed ${POINTS} ${TIME} ${SOLVER} --list --json --out`,
  merge: '--json --out',
  samples: '--format --json --out',
  compare: '--contenders --runs --subdivisions -k --scale --batch-seconds --threads --json --out',
  doctor: '--threads --json',
  view: '--port --no-open',
};

const sorted = (words) => words.split(' ').sort();
const keysOf = (object) => Object.keys(object).sort();

describe('flags', () => {
  it.each(Object.entries(FLAGS))('of %s', async (name, flags) => {
    const { status, stdout } = await run([name, '--help']);
    expect(status).toBe(0);
    const listed = [...stdout.matchAll(/^ {2}(-[-\w]+)/gm)].map(([, flag]) => flag);
    expect(listed.sort()).toEqual(sorted(`${flags} -h`));
    expect(stdout).toMatch(new RegExp(`Examples:[^]*mesh-mser ${name}`));
  });

  it('are pinned for every command', async () => {
    const { stdout } = await run(['--help']);
    const commands = [...stdout.split(/Commands:|Examples:/)[1].matchAll(/^ {2}(\w+)/gm)].map(
      ([, name]) => name,
    );
    // The evaluation's two commands are pinned beside their other tests.
    expect(commands.sort()).toEqual([...Object.keys(FLAGS), 'evaluate', 'transform', 'help'].sort());
  });
});

describe('JSON fields', () => {
  const cwd = folderWith(poses(2));
  const mesh = 'in/pose0.off';
  const SOLVED = 'formatVersion file backend options timings repairs warnings';
  const REGION = 'vertices area score confidence parent part';

  /** `fields` maps a path into the object to the fields that are there. */
  async function expectFields(args, fields) {
    const { status, stderr, json } = await run([...args, '--json'], { cwd });
    expect(status, stderr).toBe(0);
    for (const [path, names] of Object.entries(fields)) {
      const value = path
        .split('.')
        .filter(Boolean)
        .reduce((object, key) => object[key], json[0]);
      expect(keysOf(value), path).toEqual(sorted(names));
    }
  }

  it('of info', () =>
    expectFields(['info', mesh], {
      '': 'formatVersion file vertices triangles area volume components repairs timings',
      repairs:
        'weldedVertices unusedVertices degenerateTriangles duplicateTriangles mollifiedTriangles smallParts boundaryEdges nonManifoldEdges notes',
    }));

  it('of spectrum', () =>
    expectFields(['spectrum', mesh, '-k', '8'], {
      '': `${SOLVED} area eigenvalues`,
      options: 'k weld mass laplacian maxVertices precision',
    }));

  it('of detect', () =>
    expectFields(['detect', mesh], {
      '': `${SOLVED} regions labels`,
      options:
        'preset rule weight scale time timeGivenAs k frequency growFrom maxScore maxRegions weld mass laplacian maxVertices precision',
      'regions.0': REGION,
    }));

  it('of sweep', () =>
    expectFields(['sweep', mesh, '--scales', '0.1,0.2'], {
      '': `${SOLVED} steps tracks`,
      'steps.0': 'scale time regions labels',
      'steps.0.regions.0': `${REGION} track`,
      'tracks.0': 'firstStep lastStep lifetime',
    }));

  it('of segment', () =>
    expectFields(['segment', mesh], {
      '': `${SOLVED} naturalCount segments faceLabels`,
      options: 'count weld precision',
      'segments.0': 'area triangles id shell',
    }));

  it('of describe', () =>
    expectFields(['describe', mesh], {
      '': `${SOLVED} recordedOptions regions labels`,
      'regions.0': `${REGION} descriptor share twins`,
    }));

  it('of match', () =>
    expectFields(['match', 'in'], {
      '': 'formatVersion file template options confidence matches',
      'matches.0': 'region match distance ambiguous alternatives confidence doubtful',
    }));

  it('of correspond', () =>
    expectFields(['correspond', mesh, 'in/pose1.off'], {
      '': 'formatVersion file template mirror backend timings repairs warnings confidence ambiguous map inverse distortion areas functionalMap labels labelAreas',
      'labelAreas.0': 'label name area share',
    }));

  it('of index, search and merge', async () => {
    await expectFields(['index', 'in', '--out', 'out'], { '': 'formatVersion index shapes regions' });
    await expectFields(['search', mesh, '--index', 'out'], {
      '': 'formatVersion file queries',
      'queries.0': 'region hits',
      'queries.0.hits.0': 'name region distance',
    });
    await run(['index', 'in', '--out', 'out', '--shard', '1/1', '--resume'], { cwd });
    await expectFields(['merge', 'out'], {
      '': 'formatVersion summary shards done failed index shapes regions',
    });
  });

  it('of vocabulary', () =>
    expectFields(['vocabulary', mesh, '--out', 'out'], {
      '': 'formatVersion vocabulary shapes words sigma',
    }));

  it('of samples', () => expectFields(['samples'], { '': 'formatVersion name file' }));

  it('of compare', () =>
    expectFields(
      [
        'compare',
        mesh,
        '-k',
        '12',
        '--runs',
        '1',
        '--batch-seconds',
        '0.1',
        ...(FULL ? [] : ['--contenders', 'cpu-f32']),
      ],
      {
        '': 'formatVersion file version options notes rows batches',
        'batches.0':
          'formatVersion contender adapter software cores meshes meshesOnGpu meshesPerSecond firstMilliseconds',
        'rows.0':
          'formatVersion mesh vertices contender adapter software threads oneThread precision k stage warmUp median min max dispatches submits readBacks bytesUploaded bytesRead flops deviceMilliseconds eigenvalueError weightError regions regionAgreement',
      },
    ));

  it('of doctor', () =>
    expectFields(['doctor'], {
      '': 'formatVersion ok version threads adapter note checks',
      adapter: 'name software',
      'checks.0': 'name error tolerance ok',
    }));
});

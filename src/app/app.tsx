import { useRef } from 'preact/hooks';
import { BatchView } from './batches/batch-view.js';
import { CompareView } from './compare/compare-view.js';
import { DeviceButton } from './device/device-button.js';
import { ExploreView } from './explore/explore-view.js';
import icon from './icon.svg';
import { MatchView } from './match/match-view.js';
import type { Session } from './state/session.js';
import { settingsHash, VIEWS, type View } from './state/settings.js';
import { SweepView } from './sweep/sweep-view.js';
import { DropTarget } from './ui/drop-target.js';
import { Icon } from './ui/icon.js';

const PAGES = {
  explore: { title: 'Explore', Page: ExploreView },
  sweep: { title: 'Scale sweep', Page: SweepView },
  match: { title: 'Match', Page: MatchView },
  batch: { title: 'Batch', Page: BatchView },
  compare: { title: 'Compare', Page: CompareView },
};

export function App({ session }: { session: Session }) {
  const { settings, notice } = session;
  const current = settings.value.view ?? 'explore';
  const visited = useRef(new Set<View>()).current.add(current);

  return (
    <>
      <header class="bar">
        <h1>
          <img src={icon} alt="" /> mesh-mser
        </h1>
        <nav aria-label="Views">
          {VIEWS.map((view) => (
            <a
              key={view}
              href={settingsHash({ ...settings.value, view })}
              aria-current={view === current && 'page'}
            >
              {PAGES[view].title}
            </a>
          ))}
        </nav>
        <DeviceButton session={session} />
      </header>
      {notice.value && (
        <div class="notice" role="alert">
          <Icon name="warning" />
          <span class="grow">{notice.value}</span>
          <button class="plain" aria-label="Dismiss" onClick={() => (notice.value = null)}>
            <Icon name="close" />
          </button>
        </div>
      )}
      {VIEWS.filter((view) => visited.has(view)).map((view) => {
        const { title, Page } = PAGES[view];
        return (
          <main key={view} class={`view ${view}`} aria-label={title} hidden={view !== current}>
            <Page session={session} active={view === current} />
          </main>
        );
      })}
      <DropTarget session={session} />
    </>
  );
}

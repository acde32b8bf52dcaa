// The page's script. After a change here or in ../styles, run npm run generate.
import { connectControls } from './controls.ts';
import { Explorer } from './explorer.ts';
import { followGestures } from './gestures.ts';
import { offerTheme } from './theme.ts';
import { steerTimeline } from './timeline.ts';

offerTheme();

const timeline = document.getElementById('timeline');
if (timeline) steerTimeline(timeline);

const data = document.getElementById('graph-data')?.textContent;
if (data) {
  const explorer = new Explorer(JSON.parse(data));
  followGestures(explorer.canvas, explorer.camera);
  connectControls(explorer);
}

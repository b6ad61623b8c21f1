// Starting VS Code takes longer than most tests do, so all tests whose games are written by hand share one window.
import './scripted/live';
import './scripted/verdict';
import './scripted/findings';
import './scripted/games';
import './scripted/edits';
import './scripted/commands';
import './scripted/profile';
import './scripted/appearance';
import './scripted/sizes';
import './scripted/compare';

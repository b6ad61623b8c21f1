import { render } from 'preact';
import { App } from './App';
import './styles/base.css';
import './styles/panel.css';
import './styles/toolbar.css';
import './styles/headline.css';
import './styles/figures.css';
import './styles/pages.css';
import './styles/chart.css';
import './styles/tabs.css';
import './styles/findings.css';
import './styles/frame.css';
import './styles/profile.css';
import './styles/timeline.css';
import './styles/controls.css';
import './toolkit';

render(<App />, document.body);

import { render } from 'preact';
import { App } from './App';
import './styles/base.css';
import './styles/chart.css';
import './styles/tabs.css';
import './toolkit';

render(<App />, document.body);

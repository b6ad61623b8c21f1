/** The entry of an exported page: the editor's own panel, with a stand-in for the editor. The order of imports matters. */
import './host';
import '../main';
import './theme.css';

"""The look of Explore's cards and headings."""

STYLE = """<style>
[class*="st-key-unseen"] { display: none; }
.st-key-run_heading { min-height: 2.9rem; }
.st-key-run_heading [data-testid="stMarkdown"] p, .st-key-map p { font-size: 0.93rem; line-height: 1.4; }
.st-key-replay { margin: 0.7rem 0 0.4rem; }
.st-key-status { row-gap: 0; min-height: 1.6rem; }
/* Fading old results costs the browser more than a quick move takes, and a slow move shows its progress. */
[data-testid="stApp"] [data-stale="true"] { opacity: 1; transition: none; }
.st-key-status button { min-height: 0; padding: 0; }

.theme-cards {
  display: grid; grid-template-columns: repeat(var(--columns), minmax(0, 1fr));
  gap: 0.7rem 0.5rem; margin: 0.2rem 0 0.5rem;
}
.theme-card {
  position: relative; padding: 0.4rem 0.65rem 0.6rem; font-size: 0.85rem; line-height: 1.35;
  border: 1px solid rgba(140, 147, 155, 0.4); border-top: 4px solid var(--colour); border-radius: 0.5rem;
}
.theme-card[data-action] { cursor: pointer; }
.theme-card[data-action]:hover, .theme-card.chosen { border-color: var(--colour); }
.theme-card.chosen { background: color-mix(in srgb, var(--colour) 12%, transparent); }
.theme-card.noise { border-style: dashed; border-top-color: rgba(140, 147, 155, 0.6); }
.theme-card.noise .members { opacity: 0.65; }
.theme-card.waiting { opacity: 0.3; }
.theme-card a, .theme-card button {
  padding: 0; border: 0; background: none; font: inherit; color: inherit; text-decoration: none;
  text-align: left; cursor: pointer;
}
.theme-card .name, .theme-card small {
  display: block; max-width: 100%; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
}
.theme-card .name { font-size: 0.98rem; font-weight: 600; }
.theme-card .name i { margin-right: 0.15em; font-style: normal; color: var(--colour); }
.theme-card small { font-size: inherit; opacity: 0.7; }
.theme-card span {
  display: inline-block; max-width: 100%; margin-right: 0.2em; vertical-align: top;
  overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
}
.theme-card .against { font-style: italic; }
.theme-card .passing { text-decoration: line-through; opacity: 0.7; }
.theme-card nav { display: flex; gap: 0 0.8em; font-size: 0.8rem; white-space: nowrap; }
.theme-card a:hover, .theme-card nav button:hover { text-decoration: underline; }

@media (hover: hover) and (min-width: 641px) {
  .theme-card nav {
    position: absolute; z-index: 1; right: 0.4rem; bottom: -0.62rem; padding: 0 0.6em; opacity: 0;
    border: 1px solid var(--colour); border-radius: 1rem; background: Canvas;
  }
  .theme-card:is(.chosen, :hover, :focus-within) nav { opacity: 1; }
}
@media (hover: none), (max-width: 640px) {
  .theme-card nav { flex-wrap: wrap; line-height: 1.9; text-decoration: underline; }
  .theme-card[data-action]:not(.chosen) nav { display: none; }
}
@media (max-width: 1100px) {
  .theme-cards { grid-template-columns: repeat(auto-fit, minmax(10rem, 1fr)); }
  .theme-card .name, .theme-card small { white-space: normal; overflow-wrap: anywhere; }
}
</style>"""

import type { CommandOutline, Word } from "./outline.ts";

function quoted(text: string): string {
  return `'${text.replace(/['\u2018\u2019]/g, "''").replaceAll("\n", " ")}'`;
}

function entry(table: string, key: string, words: readonly Word[]): string {
  // A completion must have a tooltip.
  const pairs = words.map(({ text, description }) => quoted(`${text}|${description || text}`));
  return `    $${table}[${quoted(key)}] = @(${pairs.join(", ")})`;
}

function entriesOf({ path, flags, words, valueFlags }: CommandOutline): string[] {
  const values = valueFlags.flatMap(({ names, choices }) => {
    const offered = choices.map((text) => ({ text, description: "" }));
    return names.map((name) => entry("values", `${path} ${name}`, offered));
  });
  return [entry("commands", path, [...words, ...flags]), ...values];
}

/** Where it offers nothing, PowerShell completes paths. */
export function powerShellScript(outlines: readonly CommandOutline[]): string {
  return `Register-ArgumentCompleter -Native -CommandName deny -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)
    $commands = [hashtable]::new([StringComparer]::Ordinal)
    $values = [hashtable]::new([StringComparer]::Ordinal)
${outlines.flatMap(entriesOf).join("\n")}
    $at = 'deny'
    $flag = $null
    foreach ($element in $commandAst.CommandElements | Select-Object -Skip 1) {
        if ($element.Extent.EndOffset -ge $cursorPosition) { break }
        $key = "$at $($element.Extent.Text)"
        if ($flag) { $flag = $null }
        elseif ($commands.ContainsKey($key)) { $at = $key }
        elseif ($values.ContainsKey($key)) { $flag = $key }
    }
    $offered = if ($flag) { $values[$flag] } else { $commands[$at] }
    foreach ($pair in $offered) {
        $text, $tooltip = $pair -split '\\|', 2
        if (-not $flag -and $text.StartsWith('-') -ne $wordToComplete.StartsWith('-')) { continue }
        if ($text.StartsWith($wordToComplete, [StringComparison]::Ordinal)) {
            [System.Management.Automation.CompletionResult]::new($text, $text, 'ParameterValue', $tooltip)
        }
    }
}
`;
}

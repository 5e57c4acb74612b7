import { compareStrings, finish, ValueVector } from '@syndrdb/model';
import { expect, test } from 'vitest';
import { forSeeds } from '../data.fixture.ts';
import { abbreviations } from './abbreviation.ts';

test('abbreviations never contradict the order of their strings', () =>
  forSeeds(50, (dice) => {
    const prefix = dice.pick(['', 'user', '😀']);
    const characters = ['\0', 'a', 'b', '~', '\x7f', 'é', '\ufffd', '😀', '😁'];
    const strings = dice.list(200, () => prefix + dice.list(dice.below(10), () => dice.pick(characters)).join(''));
    const numbers = finish(abbreviations(new ValueVector(strings.sort(compareStrings)), 200));
    expect(numbers).toEqual(numbers.toSorted());
    expect(new Set(numbers).size).toBeGreaterThan(20);
  }));

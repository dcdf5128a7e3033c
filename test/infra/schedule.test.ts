import { expect, it } from "vitest";
import { scheduleProblem } from "../../infra/schedule.js";

it.each([
  ...["off", "rate(1 minute)", "rate(5 minutes)", "rate(1 hour)", "rate(12 hours)", "rate(1 day)", "rate(7 days)"],
  ...["cron(0 3 * * ? *)", "cron(0/15 * * * ? *)", "cron(*/5 8-17 ? * MON-FRI *)", "cron(0/30 20-2 ? * mon-fri *)"],
  ...["cron(0 8 1,15 JAN,JUL ? 2027-2030)", "cron(0 9 L * ? *)", "cron(0 9 LW * ? *)", "cron(0 9 3W * ? *)"],
  ...["cron(15 10 ? * 6L *)", "cron(15 10 ? * L *)", "cron(0 9 ? * 3#2 *)", "cron(0 9 ? * TUE#2 *)"],
])("accepts %s", (schedule) => {
  expect(scheduleProblem(schedule)).toBeUndefined();
});

it.each([
  ["daily", "must be off"],
  ["0 3 * * *", "must be off"],
  ["rate(1 days)", "rate(1 day)"],
  ["rate(2 hour)", "rate(2 hours)"],
  ["rate(0 minutes)", "above 0"],
  ["rate(1.5 hours)", "whole number"],
  ["rate(1 week)", "minutes, hours or days"],
  ["cron(0 3 * * *)", "six fields"],
  ["cron(0 3 * * * *)", "? for either"],
  ["cron(0 3 ? * ? *)", "? for either"],
  ["cron(0 3 1 * MON *)", "? for either"],
  ["cron(60 3 * * ? *)", "the minute"],
  ["cron(0/0 3 * * ? *)", "the minute"],
  ["cron(? 3 * * ? *)", "the minute"],
  ["cron(0 24 * * ? *)", "the hour"],
  ["cron(0 3, * * ? *)", "the hour"],
  ["cron(0 3 0 * ? *)", "the day of the month as"],
  ["cron(0 3 32W * ? *)", "the day of the month as"],
  ["cron(0 3 * JANUARY ? *)", "the month as"],
  ["cron(0 3 ? * 0-5 *)", "the day of the week as"],
  ["cron(0 3 ? * 3#6 *)", "the day of the week as"],
  ["cron(0 3 ? * 3#1,6#3 *)", "the day of the week as"],
  ["cron(0 3 * * ? 27)", "the year"],
])("refuses %s", (schedule, problem) => {
  expect(scheduleProblem(schedule)).toContain(problem);
});

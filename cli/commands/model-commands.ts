import { type Command, InvalidArgumentError, Option } from 'commander';
import { addColumnFlags, addReaderFlags, addRunFlags, addSamplerFlags, collect, wholeNumber } from '../flags.js';

function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

function registerTrain(program: Command): void {
  const command = program
    .command('train')
    .description('fit a model, report its held-out scores, and save it')
    .argument('<file>', 'the table; - reads stdin')
    .option('-o, --output <file>', 'where the model goes, as JSON (default: stdout, unless that is a terminal)')
    .option(
      '-m, --method <name>',
      'the sampler, a chain such as smote+tomek, none, or auto (default: smote, unless the model resamples inside)',
    )
    .option('--auto-metric <name>', 'what -m auto compares by (default: average-precision)')
    .option('--model <name>', 'logistic, svm, svc, knn, tree, forest, boosting, balanced-forest, ...', 'logistic')
    .option('--positive <class>', 'the class of interest (default: the rarer of two)')
    .option('--text <column>', 'a column of free text to learn from; may be repeated', collect)
    .option('--class-weight [weights]', 'balanced, or weights such as a=1,b=10')
    .option('--set <option=value>', 'an option of the sampler, or step.option of any step; may be repeated', collect)
    .option('--model-set <option=value>', 'an option of the model; may be repeated', collect);
  addRunFlags(addSamplerFlags(command))
    .optionsGroup('Chosen on held-out rows:')
    .option(
      '--grid <option=a,b,c>',
      'values to try for an option, named as in --set or as model.C; may be repeated',
      collect,
    )
    .option('--grid-metric <metric>', 'what ranks them (default: average-precision)')
    .option('--tune-threshold <metric>', 'the best threshold for f1, f2, mcc, g-mean, balanced-accuracy, ...')
    .addOption(
      new Option('--costs <fp=1,fn=10>', 'the cheapest threshold, for these costs of mistakes').conflicts(
        'tuneThreshold',
      ),
    )
    .addOption(
      new Option('--min-precision <share>', 'the threshold with the most recall at this precision')
        .argParser(share)
        .conflicts(['tuneThreshold', 'costs']),
    )
    .addOption(
      new Option('--calibrate [method]', 'calibrate the probabilities')
        .choices(['sigmoid', 'isotonic'])
        .preset('sigmoid'),
    )
    .option(
      '--inner-folds <count>',
      'the folds for these choices (default: 5, or 3 for several together)',
      wholeNumber(2),
    )
    .optionsGroup('Held-out scores:')
    .option('--folds <count>', 'the number of folds', wholeNumber(2), 5)
    .option('--repeats <count>', 'how often the folds are dealt anew', wholeNumber(1), 1)
    .addOption(
      new Option('--test-size <share>', 'score on one split of this share or number of rows')
        .argParser(positiveNumber)
        .conflicts(['folds', 'repeats']),
    )
    .option('--group <column>', 'keep rows with one value, such as a customer, in one fold')
    .option('--no-scores', 'only fit and save');
  addReaderFlags(addColumnFlags(command))
    .addHelpText(
      'after',
      `
Examples:
  smotekit train data.csv -t Class -m smote --model logistic -o model.json
  smotekit train data.csv -t Class -m none --model forest --tune-threshold f1 -o model.json
  smotekit train data.csv -t Class --grid kNeighbors=3,5,9 --grid model.C=0.1,1 --calibrate -o model.json
  smotekit train mail.tsv -t label --text body -m none --min-precision 0.99 -o spam.json`,
    )
    .action(async (file, flags) => (await import('./train.js')).train(file, flags));
}

function registerPredict(program: Command): void {
  const command = program
    .command('predict')
    .description("append a saved model's class and its probability to each row")
    .argument('<model>', 'a file from smotekit train')
    .argument('<file>', 'the table; - reads stdin')
    .option('-o, --output <file>', 'where the table goes; its extension picks the format (default: stdout)')
    .option('--probabilities', "also append each class's probability")
    .option('--allow-missing', 'take a column that the table lacks for missing values');
  addReaderFlags(addRunFlags(command, { seed: false }))
    .addHelpText('after', '\nExample:\n  smotekit predict model.json new.csv -o scored.csv')
    .action(async (model, file, flags) => (await import('./predict.js')).predict(model, file, flags));
}

function share(value: string): number {
  if (Number(value) > 0 && Number(value) <= 1) return Number(value);
  throw new InvalidArgumentError('It must be above 0 and at most 1, such as 0.99.');
}

/** Adds the commands that train and use models. Their bodies load by dynamic import, to keep the start fast. */
export function register(program: Command): void {
  registerTrain(program);
  registerPredict(program);
}

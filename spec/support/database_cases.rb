# frozen_string_literal: true

# Like `has_cases`, for a file that also has cases for only some databases.
module DatabaseCases
  DATABASE = ENV.fetch("DATABASE_URL", "sqlite3")[/\w+/]

  def has_database_cases(file, rule)
    has_cases(file, rule)

    source = File.read("#{RuleCases::FOLDER}/#{file}")
    source.scan(/^ *finds_on\("[^"]*#{DATABASE}[^"]*", "(.*?)", "(.*?)"/o) do |name, summary|
      it("finds #{name}, once") { expect(summaries_of(name)).to match([start_with(summary)]) }
    end
    source.scan(/^ *allows_on\("[^"]*#{DATABASE}[^"]*", "(.*?)"/o) do |(name)|
      it("allows #{name}") { expect(summaries_of(name)).to eq([]) }
    end
  end
end

RSpec.configure { |config| config.extend DatabaseCases }

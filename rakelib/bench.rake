# frozen_string_literal: true

desc "Compare with the peers, and measure how the cost grows"
task bench: :compile do
  puts RUBY_DESCRIPTION
  # A process each, so that one's heap and libraries do not weigh on the next.
  all = "short_form peers active_record scaling bystanders guards search rules rails command suite"
  names = ENV.fetch("ONLY", all).split
  names.each { |name| ruby "-Ilib", "bench/#{name}.rb", verbose: false }
end

# frozen_string_literal: true

desc "Compare with the peers, and measure how the cost grows"
task bench: :compile do
  puts RUBY_DESCRIPTION
  # A process each, so that one's heap and libraries do not weigh on the next.
  all = %w[short_form peers active_record scaling bystanders guards search rules rails allocations
           command suite]
  names = ENV["ONLY"]&.split || all
  names.each { |name| ruby "-Ilib", "bench/#{name}.rb", verbose: false }
end

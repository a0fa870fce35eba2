# frozen_string_literal: true

# The objects that the default rules allocate where they have nothing to report.
ENV["RAILS_ENV"] = "test"
require_relative "../examples/shop/config/environment"
require "minitest"
require_relative "measure"

COUNT = 500

ActiveRecord::Schema.verbose = false
load Rails.root.join("db/schema.rb")

def select_one = Product.where(name: "teapot").to_a
def select_another = Product.where(price: 30).to_a

class Quick < Minitest::Test
  def test_nothing = nil
  def test_one = select_one
  def test_two = select_one && select_another
end

def objects_of_each_test
  %w[test_nothing test_one test_two].map do |name|
    run = proc { Quick.new(name).run.passed? || abort("#{name} failed") }
    COUNT.times(&run)
    before = GC.stat(:total_allocated_objects)
    COUNT.times(&run)
    (GC.stat(:total_allocated_objects) - before).fdiv(COUNT)
  end
end

plain = objects_of_each_test
require "object_protocol/minitest"
Measure::DEFAULT_RULES.each { |rule| Quick.enforce_protocol(rule) }
before_loading = objects_of_each_test.first - plain.first
# These are the classes that the rules watch, and that the shop has not used so far.
%w[ActionController::Metal ActionMailer::MessageDelivery ActiveJob::Base
   ActiveRecord::Associations::CollectionAssociation].each(&:constantize)
nothing, one, two = objects_of_each_test.zip(plain).map { |checked, bare| checked - bare }
# Most of the rules have had nothing to check, and would say so.
ObjectProtocol.on_potential_false_positives = :nothing

puts "Objects that the default rules allocate, under Minitest"
Measure.row("for a test that sends nothing", nothing.round(1))
Measure.row("the same, while watched classes await autoloading", before_loading.round(1))
Measure.row("for a test's first harmless SELECT", (one - nothing).round(1))
Measure.row("for a later one", (two - one).round(1))
